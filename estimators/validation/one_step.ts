import type { Calibration } from "../../model/model_data.ts";
import type { Forecasting } from "../../model/runner.ts";
import { geometricMean, mean, quantile } from "../../numerics/statistics/descriptive.ts";
import { spacedRows } from "../folds.ts";
import { sizesOf } from "./band.ts";
import { errorsByState, type RunErrors, runErrors, UNCAPPED } from "./free_runs.ts";
import { afterHistory, lengthOf, type Series, type Stretch, totalLength } from "./series.ts";
import { evenRuns, fittedRows, type HeldOut, type Run } from "./splits.ts";

const MOST = { stretches: 200, rows: 4000 };

/** Single steps along some stretches, each from the measurements before it. */
export interface OneStepErrors extends RunErrors {
  readonly run: Run;
}

/** The stretches, or as much of each as there is time for. */
function followedRuns(series: Series, stretches: readonly Stretch[], warmUp: number): Run[] {
  const taken = Array.from(spacedRows(stretches.length, MOST.stretches), (k) => stretches[k]);
  const share = Math.min(1, MOST.rows / totalLength(taken));
  return taken.flatMap((one) =>
    evenRuns(series, [one], { count: 1, warmUp, steps: Math.ceil(share * lengthOf(one)) })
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

/** Each split's model on that split's held-out rows. */
export function heldOutSteps(
  models: readonly Forecasting[],
  { series, splits, warmUp }: HeldOut,
): OneStepErrors[] {
  return splits.flatMap(({ blocks }, k) =>
    oneStepErrors(models[k], series, followedRuns(series, afterHistory(blocks, warmUp), warmUp))
  );
}

/** Beyond this, a fold has run away on rows unlike its own, which says little of single steps. */
const MOST_OPTIMISM = 1.5;

/**
 * Only the saved model has a noise model, and it has seen every row. So its errors are enlarged by
 * how much worse the `folds` do on their held-out rows than on rows that they were fitted to. The
 * saved model shows how much harder those other rows are.
 */
export function savedSteps(
  saved: Forecasting,
  folds: readonly Forecasting[],
  heldOut: HeldOut,
): OneStepErrors[] {
  const width = heldOut.series.columns.states.length;
  const errorOf = (steps: readonly OneStepErrors[]): number =>
    geometricMean(errorsByState(steps, width).filter(Boolean));
  const copies = folds.map(() => saved);
  const own = heldOutSteps(copies, heldOut);
  const fitted = fittedRows(heldOut);
  const whenSeen = errorOf(heldOutSteps(folds, fitted)) * errorOf(own) /
    errorOf(heldOutSteps(copies, fitted));
  const unseen = errorOf(heldOutSteps(folds, heldOut));
  const optimism = Math.min(Math.max(unseen / whenSeen || 1, 1), MOST_OPTIMISM);
  return own
    .map((one) => ({ ...one, errors: one.errors.map((error) => optimism * error) }));
}

/** For each state, the mean size of the errors and their 90% point. */
export function calibrationOf(steps: readonly OneStepErrors[], width: number): Calibration {
  const sizes = Array.from({ length: width }, (_, j) => sizesOf(steps, width, j, [0, Infinity]))
    .map((own) => own.length > 0 ? own : [1]);
  return {
    error: Float64Array.from(sizes, mean),
    interval: Float64Array.from(sizes, (own) => quantile(own, 0.9)),
  };
}
