import type { Assessment, Performance } from "../../model/assessment.ts";
import type { Signals } from "../../model/runner.ts";
import { mean } from "../../numerics/statistics/descriptive.ts";
import { calibrateBand, horizonsOf } from "./band.ts";
import {
  errorsByState,
  type Forecasting,
  longestRun,
  type RunErrors,
  runErrors,
  UNCAPPED,
} from "./judge.ts";
import { followedRuns, type OneStepErrors, oneStepErrors } from "./one_step.ts";
import { afterHistory, type Series } from "./series.ts";
import { evenRuns, type Run, type Split } from "./splits.ts";

// Measures a chosen model and its baselines on the same held-out rows.

export interface HeldOut {
  readonly series: Series;
  readonly splits: readonly Split[];
  readonly warmUp: number;
}

/** For each split, a model that was fitted without its held-out rows. */
export type FoldModels = readonly Forecasting[];

/**
 * What the fit report shows, and the model file does not keep. Errors are in standard deviations.
 */
export interface Evidence {
  readonly series: Series;
  /** A long held-out run of typical error. */
  readonly run: Run & RunErrors;
  readonly oneStep: readonly OneStepErrors[];
}

const RUNS = 100;
const LONGEST_RUN = 500;

interface Trial {
  readonly runs: readonly (Run & RunErrors)[];
  readonly oneStep: readonly OneStepErrors[];
}

function freeRuns(models: FoldModels, { series, splits }: HeldOut, warmUp: number): Trial["runs"] {
  return splits.flatMap(({ heldOut }, k) =>
    evenRuns(heldOut, { count: Math.ceil(RUNS / splits.length), warmUp, steps: LONGEST_RUN })
      .map((run) => ({ ...run, ...runErrors(models[k], series, run, UNCAPPED) }))
  );
}

export function heldOutSteps(
  models: FoldModels,
  { series, splits, warmUp }: HeldOut,
): OneStepErrors[] {
  return splits.flatMap(({ heldOut }, k) =>
    oneStepErrors(models[k], series, followedRuns(heldOut, warmUp))
  );
}

function trialOf(models: FoldModels, heldOut: HeldOut): Trial {
  return {
    runs: freeRuns(models, heldOut, heldOut.warmUp),
    oneStep: heldOutSteps(models, heldOut),
  };
}

function performanceOf(
  { runs, oneStep }: Trial,
  horizons: readonly number[],
  deviations: Float64Array,
): Performance {
  const errors = (among: readonly RunErrors[], steps?: number, skipped?: number): number[] =>
    errorsByState(among, deviations.length, steps, skipped).map((error, j) =>
      error * deviations[j]
    );
  return {
    oneStep: errors(oneStep),
    freeRun: errors(runs),
    byHorizon: horizons.map((horizon, k) => errors(runs, horizon, horizons[k - 1])),
    diverged: mean(runs.map(({ isLost }) => Number(isLost))),
  };
}

/** Always predicts `held`, which `isLast` makes the last row that it saw. */
function constantModel(held: Float64Array, isLast: boolean): Forecasting {
  const see = ({ states }: Signals, row: number): void => {
    if (isLast) held.set(states.subarray(row * held.length, (row + 1) * held.length));
  };
  return {
    start: (signals, _, now) => see(signals, now),
    step: (_inputs, _now, out) => out.set(held),
    follow(signals, now, out) {
      out.set(held);
      see(signals, now + 1);
    },
  };
}

function typicalRun(runs: Trial["runs"], width: number): Trial["runs"][number] {
  const longest = longestRun(runs, width);
  const long = runs.filter(({ errors }) => errors.length >= 0.7 * width * longest);
  const size = (run: RunErrors): number => Math.hypot(...errorsByState([run], width));
  return long.toSorted((a, b) => size(a) - size(b))[long.length >> 1];
}

/** `needed` is the fewest rows that a start can have, if the model does better with more. */
export function assess(
  models: FoldModels,
  heldOut: HeldOut,
  { linear, needed }: { linear: readonly FoldModels[]; needed?: number },
): { assessment: Assessment; evidence: Evidence } {
  const { series, splits, warmUp } = heldOut;
  const { means, deviations } = series.stateMoments;
  const trial = trialOf(models, heldOut);
  const horizons = horizonsOf(trial.runs, means.length);
  const measure = (others: FoldModels): Performance =>
    performanceOf(trialOf(others, heldOut), horizons, deviations);
  const model = performanceOf(trial, horizons, deviations);
  const size = ({ freeRun }: Performance): number =>
    Math.hypot(...freeRun.map((error, j) => error / deviations[j]));
  const assessment = {
    horizons,
    warmUp,
    steps: longestRun(trial.runs, means.length),
    performance: {
      model,
      linear:
        linear.map((others) => others === models ? model : measure(others)).sort((a, b) =>
          size(a) - size(b)
        )[0],
      last: measure(splits.map(() => constantModel(means.slice(), true))),
      mean: measure(splits.map(() => constantModel(means, false))),
    },
    band: calibrateBand(trial.runs, horizons, deviations),
    briefBand: needed !== undefined && needed < warmUp
      ? calibrateBand(freeRuns(models, heldOut, needed), horizons, deviations)
      : undefined,
  };
  return {
    assessment,
    evidence: { series, run: typicalRun(trial.runs, means.length), oneStep: trial.oneStep },
  };
}

/**
 * A model should do better on its own training rows than on others. This many times worse is a
 * fault.
 */
const UNSOUND = 3;

/** Errors below this many standard deviations are all as good as exact. */
const NEGLIGIBLE = 1e-4;

/**
 * Whether the final model keeps what its folds promised. A few wild steps can hide between the rows
 * that were held out, so with folds every row is tried. `oneStep` is what a sound model reaches at
 * worst.
 */
export function isSound(
  final: Forecasting,
  heldOut: HeldOut,
  { oneStep, freeRun }: Pick<Performance, "oneStep" | "freeRun">,
): boolean {
  const { series, splits, warmUp } = heldOut;
  const { deviations } = series.stateMoments;
  const keeps = (runs: readonly RunErrors[], promised: readonly number[]): boolean =>
    errorsByState(runs, deviations.length).every((error, j) =>
      error <= Math.max(UNSOUND * promised[j] / deviations[j], NEGLIGIBLE)
    );
  const everyRow = afterHistory(series.stretches, warmUp).flatMap((one) =>
    evenRuns([one], { count: 1, warmUp, steps: Infinity })
  );
  const tried = splits.length > 1
    ? everyRow
    : splits[0].heldOut.flatMap((one) => evenRuns([one], { count: 1, warmUp, steps: 10_000 }));
  return keeps(oneStepErrors(final, series, tried), oneStep) &&
    keeps(freeRuns(splits.map(() => final), heldOut, warmUp), freeRun);
}
