// The one scorer of free runs.

import { LOST_DEVIATIONS } from "../../model/divergence.ts";
import type { Forecasting } from "../../model/runner.ts";
import { turnsFrom } from "../../numerics/angles.ts";
import { norm } from "../../numerics/elementary.ts";
import type { Series } from "./series.ts";
import type { Run } from "./splits.ts";

/** A run's errors in standard deviations, step after step. NaN where nothing was measured. */
export interface RunErrors {
  readonly errors: Float64Array;
  readonly isLost: boolean;
}

/** A limit that leaves errors as they are, short of overflow. */
export const UNCAPPED = 1e6;

/**
 * A run is lost once it is many standard deviations further off than the mean is, so a rare spike
 * in the data loses none. When that passes `limit`, it is given up, and counts as just that far
 * off.
 */
export function runErrors(
  runner: Forecasting,
  series: Series,
  { from, now, end }: Run,
  limit: number = LOST_DEVIATIONS,
): RunErrors {
  const { states, angles, stateMoments: { means, deviations } } = series;
  const width = deviations.length;
  const measured = states.subarray((now + 1) * width, end * width);
  const errors = measured.map((value) => Number.isNaN(value) ? NaN : limit);
  const predicted = new Float64Array(width);
  let isLost = false;
  runner.start(series, from, now);
  let at = 0;
  for (let row = now; row < end - 1; row++) {
    runner.step(series.inputs, row, predicted);
    for (const { index, period } of angles) {
      predicted[index] -= turnsFrom(measured[at + index], predicted[index], period);
    }
    for (let j = 0; j < width; j++, at++) {
      if (Number.isNaN(measured[at])) continue;
      const error = (predicted[j] - measured[at]) / deviations[j];
      const excess = Math.abs(error) - Math.abs(measured[at] - means[j]) / deviations[j];
      if (!(excess < limit)) return { errors, isLost: true };
      isLost ||= excess > LOST_DEVIATIONS;
      errors[at] = error;
    }
  }
  return { errors, isLost };
}

/**
 * Each state's root mean square over the first `steps` of all runs, less those that are `skipped`.
 */
export function errorsByState(
  runs: readonly RunErrors[],
  width: number,
  steps: number = Infinity,
  skipped: number = 0,
): number[] {
  return Array.from({ length: width }, (_, j) => {
    let sum = 0;
    let count = 0;
    for (const { errors } of runs) {
      const end = Math.min(errors.length, steps * width);
      for (let at = skipped * width + j; at < end; at += width) {
        if (Number.isNaN(errors[at])) continue;
        sum += errors[at] * errors[at];
        count++;
      }
    }
    return Math.sqrt(sum / Math.max(1, count));
  });
}

export function longestRun(runs: readonly RunErrors[], width: number): number {
  return runs.reduce((most, { errors }) => Math.max(most, errors.length / width), 0);
}

/** A run is valid until its RMS error over the states first passes so many standard deviations. */
export const VALID = 0.5;

/**
 * The steps for which half of the runs stay valid, or those of the longest run if more do. A run
 * that ends while it is valid counts only as far as it goes (Kaplan and Meier, 1958).
 */
export function validSteps(runs: readonly RunErrors[], width: number): number {
  const longest = longestRun(runs, width);
  let valid = runs;
  let share = 1;
  for (let step = 0; step < longest; step++) {
    const going = valid.filter(({ errors }) => errors.length > step * width);
    valid = going.filter((run) =>
      norm(errorsByState([run], width, step + 1, step)) <= VALID * Math.sqrt(width)
    );
    if (going.length > 0) share *= valid.length / going.length;
    if (share < 0.5) return step;
  }
  return longest;
}
