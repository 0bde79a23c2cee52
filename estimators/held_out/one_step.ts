import { spacedRows } from "../folds.ts";
import { type Forecasting, type RunErrors, runErrors, UNCAPPED } from "./judge.ts";
import { lengthOf, type Series, type Stretch, totalLength } from "./series.ts";
import { evenRuns, type Run } from "./splits.ts";

const MOST = { stretches: 200, rows: 4000 };

/** Single steps along some stretches, each from the measurements before it. */
export interface OneStepErrors extends RunErrors {
  readonly run: Run;
}

/** The stretches, or as much of each as there is time for. */
export function followedRuns(stretches: readonly Stretch[], warmUp: number): Run[] {
  const taken = Array.from(spacedRows(stretches.length, MOST.stretches), (k) => stretches[k]);
  const share = Math.min(1, MOST.rows / totalLength(taken));
  return taken.flatMap((one) =>
    evenRuns([one], { count: 1, warmUp, steps: Math.ceil(share * lengthOf(one)) })
  );
}

export function oneStepErrors(
  runner: Forecasting,
  series: Series,
  runs: readonly Run[],
): OneStepErrors[] {
  const following: Forecasting = {
    start: (signals, from, now) => runner.start(signals, from, now),
    step: (_, now, out) => runner.follow(series, now, out),
    follow: (signals, now, out) => runner.follow(signals, now, out),
  };
  return runs.map((run) => ({ ...runErrors(following, series, run, UNCAPPED), run }));
}
