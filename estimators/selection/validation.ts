// How well a setting predicts data that it was not fitted to.

import { hasDiverged, LOST_DEVIATIONS, validationBound } from "../../model/divergence.ts";
import { pushState, stateWidth } from "../../model/layout.ts";
import { Stepper } from "../../model/mixture/stepper.ts";
import type { Candidate } from "../../model/model_data.ts";
import { difference } from "../../numerics/angles.ts";
import { columnDeviations } from "../../numerics/linear/matrix.ts";
import { scopedWork } from "../../numerics/memory/scratch.ts";
import { geometricMean, mean, rootMeanSquare } from "../../numerics/statistics/descriptive.ts";
import type { Job, Pool } from "../../support/pool.ts";
import type { Work } from "../../support/work.ts";
import { fitMixture } from "../em/single_fit.ts";
import { assignFolds, hasTrajectories, rowsWhere, thinned } from "../folds.ts";
import type { Settings } from "../settings.ts";
import { takeRowsOf, type TrainingSet } from "../transitions.ts";

export const FOLDS = 5;

const LONGEST_RUN = 256;
const RUNS_PER_FOLD = 12;

/** Errors below this many standard deviations are rounding, and all equally good. */
export const EXACT = 1e-12;

export interface Validation extends Pick<Candidate, "oneStep" | "freeRun"> {
  /** The error that decides, in each fold, in standard deviations. */
  readonly scores: readonly number[];
  readonly oneStepScores: readonly number[];
}

interface Fold {
  readonly set: TrainingSet;
  readonly stepper: Stepper;
  readonly rows: Int32Array;
  readonly deviations: Float64Array;
  /** Whether a row is held out, and continues the one before. */
  continues(row: number): boolean;
}

/** Squared errors by step and state, and how many runs reached each step. */
class ErrorSums {
  readonly squares: number[][] = [];
  readonly counts: number[] = [];
  diverged = 0;

  constructor(readonly deviations: Float64Array) {}

  /** Runs the model from a row for at most `steps`. Once lost, it counts as just that far off. */
  run(
    { set: { transitions, layout }, stepper, continues }: Fold,
    start: number,
    steps: number,
  ): void {
    const { x, y, dimension, outputs } = transitions;
    const inputs = stateWidth(layout);
    const row = x.slice(start * dimension, (start + 1) * dimension);
    const state = new Float64Array(outputs);
    const bound = validationBound(outputs);
    let lost = false;
    for (let step = 0; step < steps && (step === 0 || continues(start + step)); step++) {
      const i = start + step;
      for (let j = inputs; j < dimension; j++) row[j] = x[i * dimension + j];
      if (!lost) stepper.step(row, state);
      pushState(layout, row, state);
      const errors = difference(state, y.subarray(i * outputs, (i + 1) * outputs), layout.angles)
        .map((error, j) => error / this.deviations[j]);
      lost ||= hasDiverged(errors, bound);
      const sums = this.squares[step] ??= errors.map(() => 0);
      errors.forEach((error, j) => sums[j] += (lost ? LOST_DEVIATIONS : error) ** 2);
      this.counts[step] = (this.counts[step] ?? 0) + 1;
    }
    this.diverged += Number(lost);
  }

  /** Each state's root mean square over the first `steps`. */
  byState(steps: number = Infinity): number[] {
    const count = this.counts.slice(0, steps).reduce((sum, runs) => sum + runs);
    return this.squares[0].map((_, j) =>
      Math.sqrt(this.squares.slice(0, steps).reduce((sum, row) => sum + row[j], 0) / count)
    );
  }

  overall(steps?: number): number {
    const errors = this.byState(steps);
    return Math.max(EXACT, rootMeanSquare(errors));
  }
}

function runAll(fold: Fold, starts: Int32Array, steps: number): Errors {
  const sums = new ErrorSums(fold.deviations);
  for (const start of starts) sums.run(fold, start, steps);
  return {
    byState: sums.byState(),
    score: steps > 1 ? freeRunScore(sums) : sums.overall(),
    steps: sums.counts.length,
    diverged: sums.diverged,
    runs: starts.length,
  };
}

/** Chaos makes all long runs equally bad, so horizons of 4, 16, 64 and 256 steps count alike. */
function freeRunScore(sums: ErrorSums): number {
  const errors: number[] = [];
  for (let steps = 4; errors.length === 0 || steps < 4 * sums.counts.length; steps *= 4) {
    errors.push(sums.overall(steps));
  }
  return geometricMean(errors);
}

/** What a fold's errors come to. */
interface Errors {
  readonly byState: number[];
  readonly score: number;
  readonly steps: number;
  readonly diverged: number;
  readonly runs: number;
}

interface FoldErrors {
  readonly oneStep: Errors;
  readonly freeRun?: Errors;
}

function deviationsOf({ transitions: { y, outputs } }: TrainingSet): Float64Array {
  return columnDeviations(y, outputs).map((deviation, j) => deviation || Math.abs(y[j]) || 1);
}

/** Fits to all folds but the k-th, and predicts that one. */
export const foldJob: Job<{ set: TrainingSet; settings: Settings; k: number }, FoldErrors> = {
  name: "fold",
  run: scopedWork(function* ({ set, settings, k }) {
    const { transitions: { count }, follows, layout } = set;
    const runsFreely = hasTrajectories(follows);
    const blocks = Math.max(1, Math.min(4, Math.floor(count / (FOLDS * LONGEST_RUN))));
    const foldOf = assignFolds(follows, { folds: FOLDS, blocks });
    const kept = rowsWhere(count, (i) => foldOf[i] !== k);
    const labels = settings.labels && kept.map((i) => settings.labels![i]);
    const { data: { scaling }, mixture } = yield* fitMixture(takeRowsOf(set, kept), {
      ...settings,
      labels,
    });
    const fold: Fold = {
      set,
      deviations: deviationsOf(set),
      stepper: new Stepper({ layout, scaling, mixture }, settings.predictor),
      rows: rowsWhere(count, (i) => foldOf[i] === k),
      continues: (i) => follows[i] === 1 && foldOf[i] === k,
    };
    return {
      oneStep: runAll(fold, runsFreely ? thinned(fold.rows, 2 * LONGEST_RUN) : fold.rows, 1),
      freeRun: runsFreely
        ? runAll(fold, thinned(fold.rows, RUNS_PER_FOLD), LONGEST_RUN)
        : undefined,
    };
  }),
};

/**
 * Cross-validates over contiguous blocks of trajectories, or over random rows where there are none.
 */
export function* validateSetting(
  set: TrainingSet,
  settings: Settings,
  pool: Pool,
): Work<Validation> {
  const folds = yield* pool.map(
    foldJob,
    Array.from({ length: FOLDS }, (_, k) => ({ set, settings, k })),
  );
  const oneStep = folds.map((fold) => fold.oneStep);
  const freeRun = folds.flatMap((fold) => fold.freeRun ?? []);
  const pooled = (errors: Errors[]): number[] =>
    Array.from(
      deviationsOf(set),
      (deviation, j) => deviation * Math.sqrt(mean(errors.map(({ byState }) => byState[j] ** 2))),
    );
  const oneStepScores = oneStep.map(({ score }) => score);
  if (freeRun.length === 0) {
    return {
      oneStep: pooled(oneStep),
      oneStepScores,
      scores: oneStepScores,
    };
  }
  const total = (key: "diverged" | "runs"): number =>
    freeRun.reduce((sum, fold) => sum + fold[key], 0);
  return {
    oneStep: pooled(oneStep),
    freeRun: {
      errors: pooled(freeRun),
      steps: Math.max(...freeRun.map(({ steps }) => steps)),
      diverged: total("diverged") / total("runs"),
    },
    oneStepScores,
    scores: freeRun.map(({ score }) => score),
  };
}
