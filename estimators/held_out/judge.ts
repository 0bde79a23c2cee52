import { hasDiverged, LOST_DEVIATIONS, validationBound } from "../../model/divergence.ts";
import type { Runner } from "../../model/runner.ts";
import { turnsFrom } from "../../numerics/angles.ts";
import { geometricMean, rootMeanSquare } from "../../numerics/statistics/descriptive.ts";
import { EXACT } from "../selection/validation.ts";
import { isDriven, type Series } from "./series.ts";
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
  /**
   * The score, or without inputs only its typical half. That has less luck in it, and so chooses
   * among the stages of one training, which differ little.
   */
  readonly steady: number;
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

function overallError(runs: readonly RunErrors[], width: number, steps?: number): number {
  return Math.max(EXACT, rootMeanSquare(errorsByState(runs, width, steps)));
}

/** Chaos makes all long runs equally bad, and drift shows only in them. So these count alike. */
function scoredHorizons(runs: readonly RunErrors[], width: number): number[] {
  const horizons = [FIRST_HORIZON];
  while (4 * horizons.at(-1)! < 3 * longestRun(runs, width)) horizons.push(4 * horizons.at(-1)!);
  return horizons;
}

/** The RMSE of all runs and states together, as a geometric mean over the horizons. */
export function pooledError(runs: readonly RunErrors[], width: number): number {
  return geometricMean(
    scoredHorizons(runs, width).map((steps) => softened(overallError(runs, width, steps))),
  );
}

/** The geometric mean of the RMSE of each run, state and horizon. */
function typicalError(runs: readonly RunErrors[], width: number): number {
  return geometricMean(
    scoredHorizons(runs, width).map((steps) => {
      let logs = 0;
      let count = 0;
      for (const run of runs) {
        const length = Math.min(steps, run.errors.length / width);
        // A state that the run never measured has the error 0.
        for (const error of errorsByState([run], width, steps).filter((error) => error > 0)) {
          logs += length * Math.log(softened(Math.max(EXACT, error)));
          count += length;
        }
      }
      return count > 0 ? Math.exp(logs / count) : EXACT;
    }),
  );
}

/**
 * The pooled error counts for half of the score. For a driven plant, the other half is a whole
 * simulation, which has seen its rows in training and so can only raise the score. Without inputs,
 * it is the typical run, since the pooled error tells only of the few worst.
 */
export function judge(runner: Forecasting, series: Series, split: Split): Verdict {
  const width = series.columns.states.length;
  const runs = split.runs.map((run) => runErrors(runner, series, run));
  const early = overallError(runs, width, EARLY_STEPS);
  const pooled = pooledError(runs, width);
  if (!isDriven(series)) {
    const typical = typicalError(runs, width);
    return { score: geometricMean([pooled, typical]), steady: typical, early, runs };
  }
  const long = split.longRuns.map((run) => runErrors(runner, series, run));
  const heldOut = overallError(runs, width, scoredHorizons(runs, width).at(-1));
  const whole = softened(Math.max(heldOut, overallError(long, width)));
  const score = long.length > 0 ? geometricMean([pooled, whole]) : pooled;
  return { score, steady: score, early, runs };
}
