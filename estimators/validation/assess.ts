// Measures a chosen model and its baselines on the same held-out rows.

import type { Assessment, Contender, Performance } from "../../model/assessment.ts";
import type { Forecasting, Signals } from "../../model/runner.ts";
import { norm } from "../../numerics/elementary.ts";
import { mean, rootMeanSquare } from "../../numerics/statistics/descriptive.ts";
import { calibrateBand, horizonsOf } from "./band.ts";
import {
  errorsByState,
  longestRun,
  type RunErrors,
  runErrors,
  UNCAPPED,
  validSteps,
} from "./free_runs.ts";
import { inputPowerOf } from "./input_power.ts";
import { heldOutSteps, type OneStepErrors } from "./one_step.ts";
import { parrotOf } from "./parrot.ts";
import { SCORING } from "./policy.ts";
import { type Figures, savedFigures } from "./saved_errors.ts";
import { afterHistory, isDriven, type Series, without } from "./series.ts";
import { evenRuns, fittedRows, type HeldOut, type Run } from "./splits.ts";

/** For each split, a model that was fitted without its held-out rows. */
export type FoldModels = readonly Forecasting[];

export interface Contestant {
  readonly models: FoldModels;
  /** Its errors count this many times, since these rows also chose it. */
  readonly selectionBias: number;
}

/**
 * What the fit report shows, and the model file does not keep. Errors are in standard deviations.
 */
export interface HeldOutRuns {
  readonly series: Series;
  /** A long held-out run of typical error. */
  readonly run: Run & RunErrors;
  readonly oneStep: readonly OneStepErrors[];
}

const RUNS = 100;
const LONGEST_RUN = 500;

interface Errors {
  readonly runs: readonly (Run & RunErrors)[];
  readonly oneStep: readonly OneStepErrors[];
}

export function freeRuns(
  models: FoldModels,
  { series, splits, warmUp: shown }: HeldOut,
  warmUp: number,
): Errors["runs"] {
  return splits.flatMap(({ blocks }, k) =>
    evenRuns(series, afterHistory(blocks, shown), {
      count: Math.ceil(RUNS / splits.length),
      warmUp,
      steps: LONGEST_RUN,
    })
      .map((run) => ({ ...run, ...runErrors(models[k], series, run, UNCAPPED) }))
  );
}

function errorsOf(models: FoldModels, heldOut: HeldOut, steps?: readonly OneStepErrors[]): Errors {
  return {
    runs: freeRuns(models, heldOut, heldOut.warmUp),
    oneStep: steps ?? heldOutSteps(models, heldOut),
  };
}

/** Selection cannot bias a run that has lost track, so its error is not enlarged. */
function enlarged({ runs, oneStep }: Errors, selectionBias: number): Errors {
  return {
    runs: runs.map((run) => {
      const size = rootMeanSquare([...run.errors].filter((error) => !Number.isNaN(error)));
      const factor = Math.max(
        1,
        Math.min(selectionBias, SCORING.unrelated / size || selectionBias),
      );
      return { ...run, errors: run.errors.map((error) => factor * error) };
    }),
    oneStep,
  };
}

/**
 * The saved model fades beyond its data, and trials do not. So a run that only they lose counts as
 * a forecast that says nothing, and not by how far it flew.
 */
function withFadingOf(saved: Forecasting, { runs, oneStep }: Errors, series: Series): Errors {
  const silent = constantModel(series.stateMoments.means, false);
  return {
    runs: runs.map((run) =>
      run.isLost && !runErrors(saved, series, run).isLost
        ? { ...run, ...runErrors(silent, series, run) }
        : run
    ),
    oneStep,
  };
}

function performanceOf(
  { runs, oneStep }: Errors,
  horizons: readonly number[],
  series: Series,
): Performance {
  const { deviations } = series.stateMoments;
  const errors = (among: readonly RunErrors[], steps?: number, skipped?: number): number[] =>
    errorsByState(among, deviations.length, steps, skipped).map((error, j) =>
      error * deviations[j]
    );
  return {
    oneStep: errors(oneStep),
    freeRun: errors(runs),
    // Single steps are measured on more rows, and with the saved model's own filter.
    byHorizon: horizons.map((horizon, k) =>
      horizon === 1 ? errors(oneStep) : errors(runs, horizon, horizons[k - 1])
    ),
    diverged: mean(runs.map(({ isLost }) => Number(isLost))),
    validSteps: isDriven(series) ? undefined : validSteps(runs, deviations.length),
  };
}

/** Always predicts `held`, which `isLast` makes the last values that it saw. */
function constantModel(held: Float64Array, isLast: boolean): Forecasting {
  const see = ({ states }: Signals, row: number): void => {
    for (let j = 0; isLast && j < held.length; j++) {
      if (!Number.isNaN(states[row * held.length + j])) held[j] = states[row * held.length + j];
    }
  };
  return {
    start(signals, from, now) {
      for (let row = from; row <= now; row++) see(signals, row);
    },
    step: (_inputs, _now, out) => out.set(held),
    follow(signals, now, out) {
      out.set(held);
      see(signals, now + 1);
    },
  };
}

function typicalRun(runs: Errors["runs"], width: number): Errors["runs"][number] {
  const longest = longestRun(runs, width);
  const long = runs.filter(({ errors }) => errors.length >= 0.7 * width * longest);
  const size = (run: RunErrors): number => norm(errorsByState([run], width));
  return long.toSorted((a, b) => size(a) - size(b))[long.length >> 1];
}

/**
 * A model with a filter is also given as it is saved, with the rows that it asks for and its single
 * steps. `promised` is what the folds alone did.
 */
export function assess(
  { models, selectionBias }: Contestant,
  heldOut: HeldOut,
  { linear, others = {}, filtered }: {
    linear: readonly Contestant[];
    others?: Partial<Record<Contender, Contestant>>;
    filtered?: { runner: Forecasting; rows: number; steps: readonly OneStepErrors[] };
  },
): { assessment: Assessment; heldOutRuns: HeldOutRuns; promised: Performance } {
  const { series, splits, warmUp } = heldOut;
  const { means, deviations } = series.stateMoments;
  const own = errorsOf(models, heldOut, filtered?.steps);
  const seen = filtered ? withFadingOf(filtered.runner, own, series) : own;
  const unbiased = enlarged(seen, selectionBias);
  const horizons = horizonsOf(unbiased.runs, means.length);
  const figuresOf = (errors: Errors): Figures => ({
    performance: performanceOf(errors, horizons, series),
    band: calibrateBand(errors.runs, horizons, deviations),
  });
  const promised = figuresOf(unbiased);
  function figuresWhenSaved(runner: Forecasting): Figures {
    const on = (folds: FoldModels, rows: HeldOut): Figures =>
      figuresOf(withFadingOf(runner, errorsOf(folds, rows, own.oneStep), series));
    const copies = splits.map(() => runner);
    const fitted = fittedRows(heldOut);
    return savedFigures(
      { saved: on(copies, heldOut), folds: promised },
      { saved: on(copies, fitted), folds: on(models, fitted) },
    );
  }
  const { performance: model, band } = filtered ? figuresWhenSaved(filtered.runner) : promised;
  const measure = (folds: FoldModels, factor: number = 1): Performance =>
    performanceOf(enlarged(errorsOf(folds, heldOut), factor), horizons, series);
  // A constant may be far off, but it goes nowhere.
  const measureConstant = (isLast: boolean): Performance => ({
    ...measure(splits.map(() => constantModel(means.slice(), isLast))),
    diverged: 0,
  });
  const size = ({ freeRun }: Performance): number =>
    norm(freeRun.map((error, j) => error / deviations[j]));
  const baselines = linear.map((one) => measure(one.models, one.selectionBias)).sort((
    a,
    b,
  ) => size(a) - size(b));
  const parrots = isDriven(series) || series.rotating.length > 0
    ? []
    : splits.flatMap(({ blocks }) => parrotOf(without(series, blocks), warmUp) ?? []);
  const assessment = {
    horizons,
    warmUp,
    steps: longestRun(unbiased.runs, means.length),
    performance: {
      model,
      ...Object.fromEntries(
        Object.entries(others).map(([name, one]) => [name, measure(one.models, one.selectionBias)]),
      ),
      // The best in free runs may have a poor observer, so each kind of error has its own best.
      linear: baselines[0] && {
        ...baselines[0],
        oneStep: baselines[0].oneStep.map((_, j) =>
          Math.min(...baselines.map(({ oneStep }) => oneStep[j]))
        ),
      },
      last: measureConstant(true),
      mean: measureConstant(false),
      parrot: parrots.length === splits.length ? measure(parrots) : undefined,
    },
    band,
    briefBand: filtered && filtered.rows < warmUp
      ? calibrateBand(
        freeRuns(splits.map(() => filtered.runner), heldOut, filtered.rows),
        horizons,
        deviations,
      )
      : undefined,
    inputPower: isDriven(series) ? inputPowerOf(series) : undefined,
  };
  return {
    assessment,
    promised: promised.performance,
    heldOutRuns: { series, run: typicalRun(seen.runs, means.length), oneStep: unbiased.oneStep },
  };
}
