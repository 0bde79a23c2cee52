import { toRows } from "../numerics/linear/matrix.ts";
import { InputError } from "../support/input_error.ts";
import {
  Forecaster,
  type Rollout,
  type RunOptions,
  type Start,
  type StepOptions,
  type Uncertainty,
} from "./forecaster.ts";
import { type Candidate, type ModelData, type Operator, operatorsOf } from "./model_data.ts";
import type { FittedPredictor } from "./operators/fitted_predictor.ts";

/** One component of the mixture. */
export interface Cluster {
  /** π */
  readonly weight: number;
  /** c, in the user's units. */
  readonly center: number[];
  /** Σ, in the user's units. */
  readonly covariance: number[][];
  /** σ², in the units of {@link Model.scaling}. */
  readonly variance: number;
  /** What the predictor fitted, in those units too. For EDMD, `EdmdParameters`. */
  readonly parameters: unknown;
}

/** A fitted model. It never changes. */
export interface Model {
  /** The names of the states. */
  readonly states: readonly string[];
  /** The names of the inputs. */
  readonly inputs: readonly string[];
  /** The time that one step takes. */
  readonly dt: number;
  /** How many past rows a step uses beside the current one. */
  readonly delays: number;
  /** Whether a step uses the input at the instant that it predicts. */
  readonly feedthrough: boolean;
  /** The operators see each column as (value − offset) / scale. */
  readonly scaling: { readonly offset: number[]; readonly scale: number[] };
  /** The clusters that EM kept. */
  readonly clusters: readonly Cluster[];
  /** The fitted numbers of every operator, the global one included. */
  readonly parameterCount: number;
  /** The log-likelihood after each M-step. The last belongs to this model. */
  readonly history: readonly number[];
  /** The settings that were tried on held-out data. */
  readonly candidates: readonly Candidate[];
  /** The next state. */
  predict(start: Start, options?: StepOptions): number[];
  /** The next state, and how far to trust it. */
  estimate(start: Start, options?: StepOptions): Uncertainty & { readonly state: number[] };
  /** The index of the cluster with the highest π N(x; c, Σ). */
  clusterOf(start: Start, options?: StepOptions): number;
  /** Runs freely, each prediction being the next step's start. */
  rollout(start: Start, options: RunOptions): Rollout;
}

export interface ModelSource {
  readonly data: ModelData;
  readonly predictor: FittedPredictor;
}

const sources = new WeakMap<Model, ModelSource>();

export function sourceOf(model: Model): ModelSource {
  if (!sources.has(model)) throw new InputError("expected a model that fit or loadModel returned");
  return sources.get(model)!;
}

function describeCluster(
  { weight, center, covariance, variance, parameters }: Operator,
  { offset, scale }: ModelData["scaling"],
): Cluster {
  return {
    weight,
    center: Array.from(center, (value, j) => offset[j] + scale[j] * value),
    covariance: toRows(covariance, center.length).map((row, j) =>
      row.map((value, k) => value * scale[j] * scale[k])
    ),
    variance,
    parameters: structuredClone(parameters),
  };
}

export function createModel(data: ModelData, predictor: FittedPredictor): Model {
  const {
    layout: { states, inputs, dt, delays, feedthrough },
    scaling,
    mixture,
    history,
    candidates,
  } = data;
  const forecaster = new Forecaster(data, predictor);
  let clusters: Cluster[] | undefined;
  // Everything that is shown is a copy, so changing it cannot reach the predictions.
  const model: Model = Object.freeze({
    ...structuredClone({ states, inputs, dt, delays, feedthrough, history, candidates }),
    scaling: { offset: Array.from(scaling.offset), scale: Array.from(scaling.scale) },
    get clusters(): Cluster[] {
      return clusters ??= mixture.clusters.map((cluster) => describeCluster(cluster, scaling));
    },
    parameterCount: operatorsOf(mixture).reduce(
      (sum, { parameters }) => sum + predictor.parameterCount(parameters),
      0,
    ),
    predict: (start: Start, options?: StepOptions) => forecaster.predict(start, options?.inputs),
    estimate: (start: Start, options?: StepOptions) => ({
      state: forecaster.predict(start, options?.inputs),
      ...forecaster.uncertainty(),
    }),
    clusterOf(start: Start, options?: StepOptions): number {
      forecaster.predict(start, options?.inputs);
      return forecaster.nearest();
    },
    rollout: (start: Start, options: RunOptions) => forecaster.rollout(start, options),
  });
  sources.set(model, { data, predictor });
  return model;
}
