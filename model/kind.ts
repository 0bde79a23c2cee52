// What a kind of model gives the rest of the code. docs/reference/development.md says how to add
// one.

import type { Dynamics } from "./dynamics.ts";
import type { Layout } from "./layout.ts";
import type { FittedPredictor } from "./operators/fitted_predictor.ts";
import type { Scaling } from "./scaling.ts";

/** A kind's fitted numbers as plain data. Only the kind itself looks beyond its name. */
export interface Form {
  readonly kind: string;
}

/** A part of the training data, over the scaled regressors. */
export interface Region {
  readonly weight: number;
  readonly center: Float64Array;
  readonly covariance: Float64Array;
}

/** How far the training data's scaled regressors reach. */
export interface Extent {
  readonly low: Float64Array;
  readonly high: Float64Array;
}

/** For a trial, which only forecasts, and is never asked whether it has left its data. */
export const NO_EXTENT: Extent = { low: new Float64Array(), high: new Float64Array() };

/** What every model has beside its form. For wide data, the states are the modes' amplitudes. */
export interface Context {
  readonly layout: Layout;
  readonly scaling: Scaling;
  readonly extent: Extent;
  readonly predictor: FittedPredictor;
}

/** A model in words and a few numbers, for those who describe it. */
export interface Summary {
  /** Such as "state-space model: 2 hidden states, 11 nonlinear terms". */
  readonly text: string;
  readonly parameterCount: number;
  /** About how many multiplications a step takes. Default: one for each parameter. */
  readonly stepWork?: number;
  readonly isLinear: boolean;
  /** What one of its regions is called. Default: "region". */
  readonly regionName?: string;
  /** The highest degree of its polynomials, if it has no other functions. */
  readonly degree?: number;
  /** How its regions share a step. */
  readonly gate?: string;
  /** The name of the predictor that takes its steps, if one does. */
  readonly predictor?: string;
  /** The numbers that least squares fitted to each state, if that is how it was fitted. */
  readonly regressors?: number;
}

/** An operator for each region, which `model.clusters` and `spectrum` show. */
export interface LocalOperators {
  readonly predictor: FittedPredictor;
  readonly operators: readonly { readonly variance: number; readonly parameters: unknown }[];
  /** The parameters of an operator for all regions. */
  readonly global?: unknown;
  /** The operators' first variables are the state, as (s − offset) / scale. Default: s itself. */
  readonly scaling?: Scaling;
  variablesOf?(state: Float64Array): Float64Array;
}

export interface Kind<Own extends Form = Form> {
  readonly name: string;
  dynamics(form: Own, context: Context): Dynamics;
  /** Where its training data lies. There is at least one. */
  regions(form: Own): readonly Region[];
  summary(form: Own, context: Context): Summary;
  /** Throws if a file's numbers have the wrong sizes. A replica needs only those that forecast. */
  check(form: Own, context: Context, isReplica?: boolean): void;
  operators?(form: Own, context: Context): LocalOperators;
}
