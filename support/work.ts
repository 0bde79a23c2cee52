/**
 * A long computation that yields the share of it that is done, so that a caller can pause or stop
 * it.
 */
export type Work<Result> = Generator<number, Result, void>;

/** Does `work` as the stretch from `from` to `to` of a larger one. */
export function* portion<Result>(work: Work<Result>, from: number, to: number): Work<Result> {
  for (let step = work.next();; step = work.next()) {
    if (step.done) return step.value;
    yield from + (to - from) * step.value;
  }
}

export function complete<Result>(work: Work<Result>): Result {
  for (let step = work.next();; step = work.next()) if (step.done) return step.value;
}
