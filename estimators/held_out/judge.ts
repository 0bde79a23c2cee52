import { hasDiverged, LOST_DEVIATIONS, validationBound } from "../../model/divergence.ts";
import type { Runner } from "../../model/runner.ts";
import { turnsFrom } from "../../numerics/angles.ts";
import { geometricMean, rootMeanSquare } from "../../numerics/statistics/descriptive.ts";
import { EXACT } from "../selection/validation.ts";
import type { Series } from "./series.ts";
import type { Run, Split } from "./splits.ts";

export type Forecasting = Pick<Runner, "start" | "step" | "follow">;

/** A run's errors in standard deviations, step after step. NaN where nothing was measured. */
export interface RunErrors {
  readonly errors: Float64Array;
  readonly isLost: boolean;
}

export interface Verdict {
  /** The error that decides, in standard deviations. */
  readonly score: number;
  /** The error of the first few steps, which the score hardly weighs. */
  readonly early: number;
  readonly runs: readonly RunErrors[];
}

/** A limit that leaves errors as they are, short of overflow. */
export const UNCAPPED = 1e6;

/**
 * Once a run is `limit` standard deviations off, it is given up, and counts as just that far off.
 */
export function runErrors(
  runner: Forecasting,
  series: Series,
  { from, now, end }: Run,
  limit: number = LOST_DEVIATIONS,
): RunErrors {
  const { states, measured, angles, stateMoments: { deviations } } = series;
  const width = deviations.length;
  const errors = new Float64Array((end - now - 1) * width).fill(limit);
  const error = new Float64Array(width);
  const bound = validationBound(width, limit);
  runner.start(series, from, now);
  for (let row = now + 1; row < end; row++) {
    runner.step(series.inputs, row - 1, error);
    for (let j = 0; j < width; j++) error[j] -= states[row * width + j];
    for (const { index, period } of angles) error[index] -= turnsFrom(0, error[index], period);
    for (let j = 0; j < width; j++) error[j] /= deviations[j];
    if (hasDiverged(error, bound)) return { errors, isLost: true };
    for (let j = 0; j < width; j++) {
      errors[(row - now - 1) * width + j] = measured[row * width + j] ? error[j] : NaN;
    }
  }
  return {
    errors,
    isLost: limit > LOST_DEVIATIONS && errors.some((error) => Math.abs(error) > LOST_DEVIATIONS),
  };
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

/** The correlation of each error with the next. Near 0, what is left is measurement noise. */
export function memoryOf(runs: readonly RunErrors[], width: number): number {
  let products = 0;
  let squares = 0;
  for (const { errors } of runs) {
    for (let at = width; at < errors.length; at++) {
      products += errors[at] * errors[at - width] || 0;
      squares += errors[at] * errors[at] || 0;
    }
  }
  return products / squares;
}

const EARLY_STEPS = 4;
const FIRST_HORIZON = 16;

/** Runs this many standard deviations off have lost track, and by how much more is mostly luck. */
const ASTRAY = 0.7;

function softened(error: number): number {
  return error < ASTRAY ? error : ASTRAY * (error / ASTRAY) ** 0.25;
}

/**
 * Chaos makes all long runs equally bad, and drift shows only in them, so horizons of 16, 64, 256 …
 * steps count alike. A long run has seen its rows in training, so it can only raise the score.
 */
export function judge(runner: Forecasting, series: Series, split: Split): Verdict {
  const width = series.columns.states.length;
  const overall = (runs: readonly RunErrors[], steps?: number): number =>
    Math.max(EXACT, rootMeanSquare(errorsByState(runs, width, steps)));
  const runs = split.runs.map((run) => runErrors(runner, series, run));
  const errors = [overall(runs, FIRST_HORIZON)];
  for (let steps = 4 * FIRST_HORIZON; steps < 3 * longestRun(runs, width); steps *= 4) {
    errors.push(overall(runs, steps));
  }
  if (split.longRuns.length > 0) {
    const long = split.longRuns.map((run) => runErrors(runner, series, run));
    // What is wanted of a driven plant's model is a whole simulation, so that counts for half.
    const whole = Math.max(errors.at(-1)!, overall(long));
    errors.push(...errors.map(() => whole));
  }
  return { score: geometricMean(errors.map(softened)), early: overall(runs, EARLY_STEPS), runs };
}
