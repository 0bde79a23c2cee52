import { type UnrefinedFit, unrefinedJob } from "../../estimators/em/unrefined_fit.ts";
import type { FoldModels, HeldOut } from "../../estimators/held_out/assess.ts";
import { judge, type Verdict } from "../../estimators/held_out/judge.ts";
import {
  candidateOf,
  describeRefined,
  foldModelsOf,
} from "../../estimators/refinement/describe.ts";
import { finish } from "../../estimators/refinement/finish.ts";
import type { Problem } from "../../estimators/refinement/search/problem.ts";
import type { Trial } from "../../estimators/refinement/search/trials.ts";
import { searchRows } from "../../estimators/selection/search.ts";
import { takeRowsOf, type TrainingSet } from "../../estimators/transitions.ts";
import { createRunner } from "../../model/create_runner.ts";
import type { Layout } from "../../model/layout.ts";
import type { ModelSource } from "../../model/model.ts";
import type { Candidate } from "../../model/model_data.ts";
import type { FittedPredictor } from "../../model/operators/fitted_predictor.ts";
import type { Pool } from "../../support/pool.ts";
import type { Work } from "../../support/work.ts";
import type { Embeddings } from "../../trajectories/embeddings.ts";
import { embedStretches } from "./fit_data.ts";

// The settings that may become the model, each with what it takes to judge it and to fit it.

export interface Finalist {
  readonly candidate?: Candidate;
  /** Undefined if the splits leave it too few rows. */
  folds(): Work<FoldModels | undefined>;
  fit(): Work<ModelSource>;
}

export interface Context {
  readonly embeddings: Embeddings;
  readonly heldOut?: HeldOut;
  readonly pool: Pool;
}

export type UnrefinedSetting = Omit<UnrefinedFit, "set"> & { readonly delays: number };

/** As in the search, which bounds the time. */
const BRIEF_EM = { restarts: 1, iterations: 15 };

function* fitFolds(
  { delays, settings, ...rest }: UnrefinedSetting,
  { embeddings, heldOut, pool }: Context,
): Work<FoldModels | undefined> {
  if (!heldOut) return;
  const sets = heldOut.splits.map(({ training }) => {
    const all = embedStretches(heldOut.series, training, { ...embeddings.layout, delays });
    return takeRowsOf(all, searchRows(all));
  });
  const isShort = ({ transitions: { count, dimension } }: TrainingSet): boolean =>
    count <= Math.max(settings.clusters, rest.lags ? 3 * rest.lags.length : dimension + 1);
  if (sets.some(isShort)) return;
  const brief = {
    ...settings,
    labels: undefined,
    // One cluster predicts the same under either gate, and this one is quicker to calibrate.
    gate: settings.clusters === 1 ? "geometric" as const : settings.gate,
    restarts: BRIEF_EM.restarts,
    iterations: Math.min(settings.iterations, BRIEF_EM.iterations),
  };
  const fitted = yield* pool.map(
    unrefinedJob,
    sets.map((set) => ({ ...rest, set, settings: brief })),
  );
  return fitted.map((data) => createRunner(data, settings.predictor));
}

export function unrefinedFinalist(
  setting: UnrefinedSetting,
  context: Context,
  candidate?: Candidate,
): Finalist {
  let known: { models?: FoldModels } | undefined;
  return {
    candidate,
    *folds() {
      known ??= { models: yield* fitFolds(setting, context) };
      return known.models;
    },
    *fit() {
      const data = yield* unrefinedJob.run({
        ...setting,
        set: context.embeddings.full(setting.delays),
      });
      return { data, predictor: setting.settings.predictor };
    },
  };
}

export function refinedFinalist(
  trial: Trial,
  problem: Problem,
  { layout, predictor }: { layout: Layout; predictor: FittedPredictor },
): Finalist {
  const models = foldModelsOf(trial, problem);
  return {
    candidate: candidateOf(trial, problem.series),
    *folds() {
      yield 0;
      return models;
    },
    *fit() {
      const refined = yield* finish(trial, problem);
      return {
        data: { ...describeRefined(trial, refined, problem, layout), candidates: [] },
        predictor,
      };
    },
  };
}

/** The score of each split, or undefined if it cannot be judged. */
export function* verdictsOf(
  finalist: Finalist,
  { series, splits }: HeldOut,
): Work<Verdict[] | undefined> {
  const models = yield* finalist.folds();
  return models?.map((model, k) => judge(model, series, splits[k]));
}
