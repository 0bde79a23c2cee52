import { blockDiagonal, dot, identity, multiply, toRows } from "../numerics/linear/matrix.ts";
import { mean } from "../numerics/statistics/descriptive.ts";
import { InputError } from "../support/input_error.ts";
import {
  Forecaster,
  type Rollout,
  type RunOptions,
  type Start,
  type StepOptions,
  type Uncertainty,
} from "./forecaster.ts";
import { withIdleInputs } from "./inputs/idle.ts";
import { type Jacobian, jacobianOf } from "./jacobian.ts";
import { localOperatorsOf, regionsOf, summaryOf } from "./kinds.ts";
import { rowWidth, stateWidth } from "./layout.ts";
import type { Candidate, ModelData, ModelSource } from "./model_data.ts";
import { modeCount, NORMAL } from "./modes.ts";
import type { FittedPredictor } from "./operators/fitted_predictor.ts";

/** One component of a mixture, or a region of another kind of model. */
export interface Cluster {
  /** π */
  readonly weight: number;
  /** c, in the user's units. */
  readonly center: number[];
  /** Σ, in the user's units. */
  readonly covariance: number[][];
  /** σ², in the units of {@link Model.scaling}. */
  readonly variance: number;
  /**
   * What the predictor fitted, in those units too. For EDMD, `EdmdParameters`. A state-space model
   * has those of degree 1, over its own state and inputs.
   */
  readonly parameters: unknown;
}

/** A fitted model. It never changes. */
export interface Model {
  /** The names of the states. */
  readonly states: readonly string[];
  /**
   * The names of the inputs. A category has one for each level but its first. The calendar's come
   * last.
   */
  readonly inputs: readonly string[];
  /** The time that one step takes. */
  readonly dt: number;
  /**
   * How many past rows a step uses beside the current one. A model with a filter can do with fewer.
   */
  readonly delays: number;
  /** Whether a step uses the input at the instant that it predicts. */
  readonly feedthrough: boolean;
  /** The operators see each column, or the amplitude of each mode, as (value − offset) / scale. */
  readonly scaling: { readonly offset: number[]; readonly scale: number[] };
  /** The clusters that EM kept, or the regions of another kind of model. */
  readonly clusters: readonly Cluster[];
  /** The fitted numbers of every operator, the global one included. */
  readonly parameterCount: number;
  /**
   * For a mixture, the log-likelihood after each M-step. For a state-space model, that of the
   * held-out free runs: of each trial that it grew from, and last of its committee, not of the
   * model itself. Empty for an autoregression.
   */
  readonly history: readonly number[];
  /** The settings that were tried on held-out data. */
  readonly candidates: readonly Candidate[];
  /** The next state. */
  predict(start: Start, options?: StepOptions): number[];
  /** The next state, and how far to trust it. */
  estimate(start: Start, options?: StepOptions): Uncertainty & { readonly state: number[] };
  /** The index of the cluster with the highest π N(x; c, Σ). */
  clusterOf(start: Start, options?: StepOptions): number;
  /** The derivatives of `predict`, in the user's units. */
  jacobian(start: Start, options?: StepOptions): Jacobian;
  /** Runs freely, each prediction being the next step's start. */
  rollout(start: Start, options: RunOptions): Rollout;
}

const sources = new WeakMap<Model, ModelSource>();

export function isModel(value: unknown): value is Model {
  return sources.has(value as Model);
}

export function sourceOf(model: Model): ModelSource {
  if (!sources.has(model)) throw new InputError("expected a model that fit or loadModel returned");
  return sources.get(model)!;
}

/** The mean and covariance of a row of amplitudes and inputs, as those of the user's columns. */
function expandRegion(
  center: number[],
  covariance: number[][],
  { layout, modes }: ModelData,
): Pick<Cluster, "center" | "covariance"> {
  if (!modes) return { center, covariance };
  const lags = Array.from(
    { length: layout.delays + 1 },
    () => toRows(modes.shapes, modeCount(modes)),
  );
  const inputs = rowWidth(layout) - stateWidth(layout);
  const map = blockDiagonal(...lags, toRows(identity(inputs), inputs));
  const mapped = (rows: number[][]): number[][] =>
    rows.map((row) => map.map((weights) => dot(weights, row)));
  return {
    center: mapped([center])[0].map((value, j) =>
      value + (j < stateWidth(layout) ? modes.means[j % modes.means.length] : 0)
    ),
    covariance: multiply(map, mapped(covariance)),
  };
}

function clustersOf(source: ModelSource): Cluster[] {
  const { data } = source;
  const { scaling: { offset, scale }, calibration } = data;
  const operators = localOperatorsOf(source)?.operators;
  const variance = mean([...calibration.error].map((error) => (error / NORMAL.error) ** 2));
  return regionsOf(data).map(({ weight, center, covariance }, g) => ({
    weight,
    ...expandRegion(
      Array.from(center, (value, j) => offset[j] + scale[j] * value),
      toRows(covariance, center.length).map((row, j) =>
        row.map((value, k) => value * scale[j] * scale[k])
      ),
      data,
    ),
    variance: operators?.[g].variance ?? variance,
    parameters: structuredClone(operators?.[g].parameters),
  }));
}

/** What a model's file holds. */
export function storedData(model: Model): ModelData {
  const { data } = sourceOf(model);
  return data.stored ?? data;
}

/** The same model, without its idle inputs. */
export function actingPart(model: Model): Model {
  const { data: { stored }, predictor } = sourceOf(model);
  return stored ? createModel({ ...stored, idle: undefined }, predictor) : model;
}

export function createModel(stored: ModelData, predictor: FittedPredictor): Model {
  const data = withIdleInputs(stored);
  const source = { data, predictor };
  const { layout, layout: { states, inputs, dt, feedthrough }, scaling, history } = data;
  const delays = data.warmUp ? data.warmUp - 1 : layout.delays;
  const candidates = data.candidates.map(({ kind: _kind, text: _text, ...candidate }) => candidate);
  const forecaster = new Forecaster(source);
  let clusters: Cluster[] | undefined;
  // Everything that is shown is a copy, so changing it cannot reach the predictions.
  const model: Model = Object.freeze({
    ...structuredClone({ states, inputs, dt, delays, feedthrough, history, candidates }),
    scaling: { offset: Array.from(scaling.offset), scale: Array.from(scaling.scale) },
    get clusters(): Cluster[] {
      return clusters ??= clustersOf(source);
    },
    parameterCount: summaryOf(source).parameterCount,
    predict: (start: Start, options?: StepOptions) => forecaster.predict(start, options?.inputs),
    estimate: (start: Start, options?: StepOptions) => ({
      state: forecaster.predict(start, options?.inputs),
      ...forecaster.uncertainty(),
    }),
    clusterOf(start: Start, options?: StepOptions): number {
      forecaster.predict(start, options?.inputs);
      return forecaster.runner.dynamics.region?.() ?? 0;
    },
    jacobian: (start: Start, options?: StepOptions) =>
      jacobianOf(forecaster, data, start, options?.inputs),
    rollout: (start: Start, options: RunOptions) => forecaster.rollout(start, options),
  });
  sources.set(model, source);
  return model;
}
