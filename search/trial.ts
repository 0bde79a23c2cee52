// How the board fits a proposal, and what it keeps of each one that it tries.

import type { ModelData, Replica } from "../model/model_data.ts";
import type { Forecasting } from "../model/runner.ts";
import type { Work } from "../support/work.ts";
import type { SquaredErrors } from "../estimators/validation/referee.ts";
import type { Series } from "../estimators/validation/series.ts";

export interface Fit<Fitted> {
  readonly fitted: Fitted;
  /** How many numbers were fitted. */
  readonly size: number;
  /** The multiplications that it took, as far as they count against the search's budget. */
  readonly work: number;
}

/** A `Spec` says what to fit, and `Fitted` is the result. Both are plain data, for threads. */
export interface Fitter<Spec, Fitted> {
  readonly name: string;
  /** Set if its fits are too large to keep for every trial. They are made again when needed. */
  readonly isBulky?: boolean;
  /**
   * Set if its models remember inputs for long. Under feedback they can then follow an unstable
   * plant by undoing its controller, so they must not say how far ahead the plant can be predicted.
   */
  readonly remembersInputs?: boolean;
  /** Needed if a spec holds functions, which cannot cross threads. */
  readonly crossing?: { pack(spec: Spec): unknown; unpack(packed: unknown): Spec };
  /** The held-out states are missing from `training`. Undefined if too few rows are left. */
  fit(spec: Spec, training: Series, parent?: Fitted): Work<Fit<Fitted> | undefined>;
  runner(fitted: Fitted, spec: Spec, series: Series): Forecasting;
  /** A fit as it is stored beside a finished model, which gets its error bars from such. */
  replicaOf?(
    fitted: Fitted,
    spec: Spec,
    beside: { like: Omit<ModelData, "candidates">; series: Series },
  ): Omit<Replica, "weight"> | undefined;
}

export interface Proposal<Spec, Fitted> {
  readonly spec: Spec;
  /** On each split, the fit may go on from this trial's. */
  readonly parent?: Trial<Spec, Fitted>;
}

/** A proposal that was fitted on every split, and run on the held-out rows. */
export interface Trial<Spec = unknown, Fitted = unknown> extends Proposal<Spec, Fitted> {
  readonly fitter: Fitter<Spec, Fitted>;
  /** One for each split, or none if its fitter is bulky. */
  readonly folds: readonly Fitted[];
  readonly size: number;
  readonly work: number;
  /** Those of all splits in turn. */
  readonly errors: Float32Array;
  readonly squares: SquaredErrors;
  /** The share of its held-out runs that got lost. */
  readonly diverged: number;
  /** Its error in each group of held-out rows, as far ahead as the plant can now be predicted. */
  readonly scores: readonly number[];
  /** How many rows were held out. */
  readonly rows: number;
  /** The geometric mean of its scores. */
  readonly score: number;
  /** The steps after which its forecasts have lost track, if they do. */
  readonly reach: number;
}
