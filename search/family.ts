// What the search asks of a family of models. docs/reference/development.md says how to add one.

import type { FitOptions, Request } from "../estimators/settings.ts";
import type { FoldModels } from "../estimators/validation/assess.ts";
import type { OneStepErrors } from "../estimators/validation/one_step.ts";
import type { Series } from "../estimators/validation/series.ts";
import type { Contender } from "../model/assessment.ts";
import type { Candidate, ListedCandidate, ModelData } from "../model/model_data.ts";
import type { FittedPredictor } from "../model/operators/fitted_predictor.ts";
import type { Job } from "../support/pool.ts";
import type { Work } from "../support/work.ts";
import type { Embeddings } from "../trajectories/embeddings.ts";
import type { Board } from "./board.ts";
import type { Rules, Traits } from "./choice.ts";
import type { Committee } from "./committee.ts";
import type { FitData } from "./fit_data.ts";
import type { Fitter, Trial } from "./trial.ts";

/** What is to be fitted. */
export interface Problem {
  readonly data: FitData;
  readonly request: Request;
  readonly embeddings: Embeddings;
  readonly series: Series;
  /** If the user gave a starting partition: the label of the transition that leaves each row. */
  readonly labels?: Int32Array;
  /** Whether another family searches after this one. */
  readonly isFollowed: boolean;
}

/** How a trial is listed among a model's candidates, but for its errors. */
export type Setting = Omit<ListedCandidate, "score" | "oneStep" | "freeRun" | "chosen">;

/** A model that was fitted to all rows, with what it takes to judge it. */
export interface Finished {
  readonly data: Omit<ModelData, "candidates">;
  /** Default: the request's. */
  readonly predictor?: FittedPredictor;
  readonly setting: Setting;
  /** For each split, a model like it that was fitted without the held-out rows. */
  readonly folds: FoldModels;
  /** For a model with a filter, its own single steps on the held-out rows. */
  readonly steps?: readonly OneStepErrors[];
  /** The best of each of these stands beside it in its table of held-out errors. */
  readonly contenders?: Partial<Record<Contender, readonly Trial[]>>;
}

/** A family's search of one problem. */
export interface FamilySearch<Own extends Trial = Trial> extends Rules {
  /** The most past rows that its trials need, if that is more than the problem's delays. */
  readonly delays?: number;
  /** The rows that held-out runs should be shown at least. */
  readonly warmUp?: number;
  /** About how long it takes, beside the others. It only shapes the progress that is shown. */
  readonly cost: number;
  /**
   * Set if only this family may be chosen. Those after it then serve as baselines: all at a quick
   * effort, only the cheap ones, or none.
   */
  readonly baselines?: "quick" | "cheap" | "none";
  /**
   * Proposes trials and enters them on the board. Gives those that are in the running. `earlier`
   * are those of the families before it.
   */
  explore(board: Board, earlier: readonly (Trial & Traits)[]): Work<Own[]>;
  /** Whether the user's options let it be chosen. Others serve as baselines or as parents. */
  isAllowed(trial: Own): boolean;
  traitsOf(trial: Own): Traits;
  settingOf(trial: Own): Setting;
  /** Makes one model of the chosen trials. `trials` are all that `explore` gave. */
  finish(chosen: Committee<Own>, board: Board, trials: readonly Own[]): Work<Finished>;
}

/** A limit at which a search ended, and the option that goes beyond it. */
export interface Edge {
  /** Such as "its highest order". */
  readonly limit: string;
  readonly option: "order" | "delays" | "degree" | "clusters";
  readonly value: number;
}

/** Its name is that of the kind of model that it makes. Families of one kind share a fitter. */
export interface Family<Spec = unknown, Fitted = unknown> extends Fitter<Spec, Fitted> {
  /** What else it has done on other threads. */
  readonly jobs?: readonly Job<unknown, unknown>[];
  /** Undefined if it does not suit the data or the options. */
  plan(problem: Problem): FamilySearch<Trial<Spec, Fitted>> | undefined;
  /** `isAlone` is set if no other family was tried. */
  edges?(chosen: Candidate, options: FitOptions, isAlone: boolean): Edge[];
}
