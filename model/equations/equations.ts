// A model that is the user's differential equations, as plain data:
//
//   ds/dt = f(s, u, θ) + correction,    y = h(s, u, θ) + correction.
//
// s is in the user's own units, and the inputs are held during a step.

import type { Form, Region } from "../kind.ts";
import type { ModelData } from "../model_data.ts";
import type { EdmdParameters } from "../operators/fitted_edmd.ts";
import type { Expression } from "./expression.ts";

export interface Parameter {
  readonly name: string;
  readonly guess: number;
  readonly low?: number;
  readonly high?: number;
}

export interface Formula {
  readonly name: string;
  readonly expression: Expression;
}

/** A term that the equations lacked. It has a coefficient of its own, after the parameters. */
export interface Term {
  /** The formula that it adds to, counting the derivatives and then the outputs. */
  readonly target: number;
  readonly expression: Expression;
  /** As a user would write it. */
  readonly text: string;
}

/** Constants have been replaced by their values. */
export interface Equations {
  readonly parameters: readonly Parameter[];
  /** One for each state. */
  readonly derivatives: readonly Formula[];
  /** In a model, one for each of its measured columns, in their order. */
  readonly outputs: readonly Formula[];
  /** The other names that they use. In a model, these are its inputs. */
  readonly inputs: readonly string[];
  readonly correction: readonly Term[];
}

export interface Integrator {
  /** Whether it is the implicit method, which a stiff plant needs. */
  readonly isImplicit: boolean;
  /** How many of its steps make one of the model's. */
  readonly substeps: number;
}

export const MOST_SUBSTEPS = 256;

/** Equations with the numbers that it takes to run them. */
export interface Solvable {
  readonly equations: Equations;
  /** θ: the parameters, and then the coefficients of the correction. */
  readonly values: Float64Array;
  readonly integrator: Integrator;
  /** How far each state went on the training data, and its standard deviation there. */
  readonly low: Float64Array;
  readonly high: Float64Array;
  readonly scales: Float64Array;
}

export interface EquationsForm extends Form, Solvable {
  readonly kind: "equations";
  /** The covariance of θ's error. */
  readonly covariance: Float64Array;
  /** The groups of parameters that the data cannot tell apart, by their places. */
  readonly inseparable: readonly (readonly number[])[];
  /**
   * The training data, with the linear operator over s and u that suits it best. A replica has
   * none.
   */
  readonly regions: readonly (Region & { variance: number; parameters: EdmdParameters })[];
}

export function hasEquations(data: ModelData): data is ModelData<EquationsForm> {
  return data.form.kind === "equations";
}

/** The derivatives, and then the outputs. */
export function formulasOf({ derivatives, outputs }: Equations): Formula[] {
  return [...derivatives, ...outputs];
}

/** For each state, the output that is just that state, or −1 if it is hidden. */
export function measuredAs({ derivatives, outputs }: Equations): number[] {
  return derivatives.map(({ name }) => outputs.findIndex(({ expression }) => expression === name));
}
