import type { Model, ScoreInputs } from "@koopman/cw-edmd";

/** The share of the test set's values that lie within the model's 90% interval. */
export default function coverage(model: Model, { sample }: ScoreInputs): number {
  const { x, y, dimension } = sample.test;
  let covered = 0;
  for (let at = 0; at < x.length; at += dimension) {
    const { state, interval } = model.estimate(x.subarray(at, at + dimension));
    covered += state.filter((value, j) => Math.abs(value - y[at + j]) <= interval[j]).length;
  }
  return covered / x.length;
}
