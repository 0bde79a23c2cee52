// Whether a final fit has gone wrong, as the training record shows.

import type { Assessment, Performance } from "../../model/assessment.ts";
import type { Forecasting } from "../../model/runner.ts";
import { freeRuns } from "./assess.ts";
import { errorsByState } from "./free_runs.ts";
import { oneStepErrors } from "./one_step.ts";
import { afterHistory, isDriven } from "./series.ts";
import { evenRuns, type HeldOut } from "./splits.ts";

/**
 * A model should do better on its own training rows than on others. This many times worse is a
 * fault.
 */
const UNSOUND = 3;

/** A forecast with the data's own mean and spread is at most so many standard deviations off. */
const OPPOSITE = 2;

const CHECKED_STEPS = 2000;

/** Errors below this many standard deviations are all as good as exact. */
const NEGLIGIBLE = 1e-4;

/**
 * Whether held-out single steps are far behind holding the last value. Scores go by the typical lot,
 * so such a model can still lead, by being exact while the plant rests.
 */
export function stumbles({ model, last }: Assessment["performance"]): boolean {
  return model.oneStep.some((error, j) => last.oneStep[j] > 0 && error > UNSOUND * last.oneStep[j]);
}

/**
 * Whether the final model keeps what its folds promised. A few wild steps can hide between the rows
 * that were held out, so with folds every row is tried. `oneStep` is what a sound model reaches at
 * worst. Without inputs, even a model that has lost track must stay among the data, whatever its
 * folds did.
 */
export function isSound(
  final: Forecasting,
  heldOut: HeldOut,
  { oneStep, freeRun }: Pick<Performance, "oneStep" | "freeRun">,
): boolean {
  const { series, splits, warmUp } = heldOut;
  const { deviations } = series.stateMoments;
  const keeps = (errors: readonly number[], promised: readonly number[]): boolean =>
    errors.every((error, j) =>
      error <= Math.max(UNSOUND * promised[j] / deviations[j], NEGLIGIBLE)
    );
  const tried = afterHistory(splits.flatMap(({ blocks }) => blocks), warmUp)
    .flatMap((one) => evenRuns(series, [one], { count: 1, warmUp, steps: CHECKED_STEPS }));
  const stepping = errorsByState(oneStepErrors(final, series, tried), deviations.length);
  if (!keeps(stepping, oneStep)) return false;
  const free = errorsByState(freeRuns(splits.map(() => final), heldOut, warmUp), deviations.length);
  const strays = !isDriven(series) && free.some((error) => error > OPPOSITE);
  return keeps(free, freeRun) && !strays;
}
