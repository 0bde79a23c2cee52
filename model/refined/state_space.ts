// A refined model as plain data. With the state s and the regressors z,
//
//   s⁺ = A z + w(z) · mean of (L z + E h(z)),    h = W₀ φ(z) + Σ γ_g W_g z,    γ = softmax(B z),
//
// and the user's states are y = C (1, s). Matrices run row by row.

import type { Range } from "../fade.ts";

/** An input, so many rows before the one that a step leaves. With feedthrough, −1 is a lag too. */
export interface Tap {
  readonly input: number;
  readonly lag: number;
}

/** What is added to the linear model. */
export interface Correction {
  /** L. It is empty in the delay form, where E alone says how the state may change. */
  readonly linear: Float64Array;
  /** E, with a column for each entry of h. */
  readonly directions: Float64Array;
  /** The nonlinear terms read so many of the first entries of z: all, or all but the inputs. */
  readonly reach: number;
  /** φ is z, and then their monomials from degree 2 to this, or without it their dictionary. */
  readonly degree?: number;
  /** W₀ */
  readonly global: Float64Array;
  /** B, with a row for each cluster. One cluster needs none. */
  readonly gates: Float64Array;
  /** For each entry of h, its row of every W_g in turn. */
  readonly locals: Float64Array;
}

/** z is 1, the state without its integrators, the sine and cosine of each rotor, and the inputs. */
export interface StateSpace {
  /** The length of s. */
  readonly size: number;
  /** So many of its first entries only add up their changes: their own value is added to s⁺. */
  readonly integrators: number;
  /** The integrators that are angles, and the radians in one unit of each. */
  readonly rotors: readonly { readonly index: number; readonly radians: number }[];
  readonly taps: readonly Tap[];
  /** Maps 1 and the taps' values to the inputs of z. */
  readonly inputMap: Float64Array;
  /** A */
  readonly base: Float64Array;
  /** C */
  readonly observation: Float64Array;
  readonly corrections: readonly Correction[];
  /** The range of z. Without it, w is 1. */
  readonly range?: Range;
}

/** How the state is found from measured rows. */
export interface Observer {
  /** The first guess is `encoder` times: 1, so many rows of states, newest first, and the taps. */
  readonly rows: number;
  readonly taps: readonly Tap[];
  readonly encoder: Float64Array;
  /** The covariance of that guess. */
  readonly doubt: Float64Array;
  /** The covariance of what disturbs a step. */
  readonly disturbance: Float64Array;
  /** The variance of each measurement. */
  readonly noise: Float64Array;
}

export interface Dynamics {
  readonly space: StateSpace;
  readonly observer: Observer;
}

/** The length of z. */
export function regressorCount({ base, size }: StateSpace): number {
  return base.length / size;
}

/** Where the inputs start in z. */
export function inputColumn(
  { size, integrators, rotors }: Pick<StateSpace, "size" | "integrators" | "rotors">,
): number {
  return 1 + size - integrators + 2 * rotors.length;
}

export function parameterCountOf({ base, corrections }: StateSpace): number {
  return corrections.flatMap((
    { linear, directions, global, gates, locals },
  ) => [global, gates, locals, ...linear.length > 0 ? [linear, directions] : []]).reduce(
    (sum, { length }) => sum + length,
    base.length,
  );
}
