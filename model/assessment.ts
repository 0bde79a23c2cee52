// How a model did on rows that it was not fitted to. Errors are in the user's units.

import { log, pow } from "../numerics/elementary.ts";

/**
 * First this model. Beside equations: the same without and with a correction, and a black box.
 * Beside an update: the old model and a new fit. Then the best linear model, holding the last
 * measured value, the training mean, and without inputs, repeating what followed the most similar
 * rows.
 */
export const CONTENDERS = [
  "model",
  "alone",
  "corrected",
  "blackBox",
  "old",
  "fresh",
  "linear",
  "last",
  "mean",
  "parrot",
] as const;
export type Contender = typeof CONTENDERS[number];

/** A number for each state. */
export type ByState = readonly number[];

export interface Performance {
  /** The RMSE of single steps. */
  readonly oneStep: ByState;
  /** The RMSE over all steps of all free runs. */
  readonly freeRun: ByState;
  /** The same over the steps after the horizon before, and up to each horizon. */
  readonly byHorizon: readonly ByState[];
  /** The share of the runs that got lost. */
  readonly diverged: number;
  /** Without inputs: the steps for which half of the runs stay within half a standard deviation. */
  readonly validSteps?: number;
}

/** At each horizon, the distance from a forecast within which nine measurements in ten lay. */
export type Band = readonly ByState[];

export interface Assessment {
  /** 1, 2, 4 … steps, as far as enough runs went. */
  readonly horizons: readonly number[];
  /** The most steps in a run. */
  readonly steps: number;
  /** The rows that each run was shown first. */
  readonly warmUp: number;
  readonly performance: Readonly<
    Record<"model" | "last" | "mean", Performance> & Partial<Record<Contender, Performance>>
  >;
  readonly band: Band;
  /** For a model with a filter, the band from as few rows as it needs. */
  readonly briefBand?: Band;
  /**
   * For each input, the share of its variance about each `bandFrequency`. All are 0 if it changed
   * within no episode.
   */
  readonly inputPower?: readonly (readonly number[])[];
  /** Set if the first choice failed on its own training rows, and this model took its place. */
  readonly isReplacement?: boolean;
  /** Set if this model did so too, or if there was no other. */
  readonly isUnsound?: boolean;
}

/** In cycles per step. The bands are half-octaves, from the highest frequency down. */
export function bandFrequency(band: number): number {
  return 0.5 * pow(2, -band / 2);
}

/** 100 (1 − ‖y − ŷ‖ / ‖y − ȳ‖) for each state, as system-identification tools give it. */
export function fitPercent(
  { freeRun }: Performance,
  { performance: { mean } }: Assessment,
): number[] {
  return freeRun.map((error, j) => error === 0 ? 100 : 100 * (1 - error / mean.freeRun[j]));
}

/** A power of the horizon: 0 is a settled error, ½ a random walk, and 1½ a drifting velocity. */
const STEEPEST = 1.5;

/** Each band is the typical one of the steps that it pools, which lie around here. */
function middleOf(horizons: readonly number[], k: number): number {
  return ((horizons[k - 1] ?? 0) + 1 + horizons[k]) / 2;
}

/** Between horizons it follows a power law. Past the last, it goes on growing as it did. */
function bandAt(band: Band, horizons: readonly number[], step: number, j: number): number {
  const last = horizons.length - 1;
  const above = horizons.findIndex((_, k) => middleOf(horizons, k) >= step);
  const [from, to] = above < 0 ? [Math.max(0, last - 2), last] : [Math.max(0, above - 1), above];
  const power = log(band[to][j] / band[from][j]) /
    log(middleOf(horizons, to) / middleOf(horizons, from));
  const bounded = Number.isFinite(power) ? Math.min(power, above < 0 ? STEEPEST : Infinity) : 0;
  return band[to][j] * pow(step / middleOf(horizons, to), bounded);
}

/**
 * The half-width of each state's 90% band, so many steps into a run that was shown so many rows.
 */
export function halfWidths(
  assessment: Assessment,
  { step, shown, needed }: { step: number; shown: number; needed: number },
): number[] {
  const { band, briefBand, horizons, warmUp } = assessment;
  // A start's error falls about as fast as the rows that it has to spare grow.
  const spare = (rows: number): number => 1 / (Math.max(0, rows - needed) + 1);
  const brevity = briefBand && shown < warmUp
    ? (spare(shown) - spare(warmUp)) / (1 - spare(warmUp))
    : 0;
  return band[0].map((_, j) => {
    const settled = bandAt(band, horizons, step, j);
    const brief = brevity > 0 ? Math.max(settled, bandAt(briefBand!, horizons, step, j)) : settled;
    return Math.sqrt((1 - brevity) * settled ** 2 + brevity * brief ** 2);
  });
}
