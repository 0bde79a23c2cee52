// What may become the model, each with what it takes to fit it in full and to judge it.

import type { MixtureSpec, MixtureTrial } from "../../estimators/em/explore.ts";
import type { SearchBoard } from "../../estimators/search/board.ts";
import type { Trial } from "../../estimators/search/family.ts";
import type { FoldModels } from "../../estimators/validation/assess.ts";
import type { OneStepErrors } from "../../estimators/validation/one_step.ts";
import type { ModelSource } from "../../model/model.ts";
import type { Candidate } from "../../model/model_data.ts";
import { portion, type Work } from "../../support/work.ts";
import type { Embeddings } from "../../trajectories/embeddings.ts";
import { figuresOf, mixtureSetting } from "./candidates.ts";
import { fitWholeMixture } from "./mixture_family.ts";

export interface Finished extends ModelSource {
  readonly candidate: Candidate;
  /** For each split, a model of the same kind that was fitted without its held-out rows. */
  readonly folds: FoldModels;
  /** Its single steps on the held-out rows, if they are not those of `folds`. */
  readonly steps?: readonly OneStepErrors[];
}

export interface Finalist {
  /** The trial that it stands for in the list of candidates, if it is no committee. */
  readonly trial?: Trial;
  finish(): Work<Finished>;
}

export function* wholeMixture(
  spec: MixtureSpec,
  embeddings: Embeddings,
  labels?: Int32Array,
): Work<ModelSource> {
  const settings = { ...spec.settings, labels: spec.settings.labels && labels };
  const data = yield* fitWholeMixture(embeddings.full(spec.layout.delays), { ...spec, settings });
  return { data, predictor: settings.predictor };
}

export function mixtureFinalist(
  trial: MixtureTrial,
  board: SearchBoard,
  whole: (spec: MixtureSpec) => Work<ModelSource>,
  isAssessed: boolean,
): Finalist {
  return {
    trial,
    *finish() {
      const source = yield* portion(whole(trial.spec), 0, 0.7);
      const folds = isAssessed ? yield* portion(board.runnersOf(trial), 0.7, 1) : [];
      return {
        ...source,
        folds,
        candidate: { ...mixtureSetting(trial.spec), ...figuresOf(trial, board) },
      };
    },
  };
}
