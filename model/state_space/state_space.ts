// A refined model as plain data. With the state s and the regressors z,
//
//   s⁺ = A z + w(z) · (layer(z) + mean of the corrections),    y = C (1, s) + readout(1, s, u).
//
// w fades from 1 to 0 beyond the data. Matrices run row by row.

import type { Fade, Range } from "../fade.ts";
import type { Layer } from "./layer.ts";

/** An input, so many rows before the one that a step leaves. With feedthrough, −1 is a lag too. */
export interface Tap {
  readonly input: number;
  readonly lag: number;
}

/**
 * L z + E h, with h = W₀ φ(z) + Σ γ_g W_g z and γ = softmax(B z). A fit uses one for a dictionary.
 * Files of version 2 have all of their nonlinear part in this form.
 */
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
  /** The integrators that add up only a constant. Files of version 2 have none. */
  readonly drifts?: readonly number[];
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
  readonly layer?: Layer;
  /** It reads 1 and s. With feedthrough, it also reads the inputs of z at the output's own row. */
  readonly readout?: Layer;
  /** The range of z. Without it, w is 1. */
  readonly range?: Range;
  /** Where w falls to 0. Files before version 5 have the default. */
  readonly fade?: Fade;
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
  /**
   * Each measurement's mean and standard deviation, which stand in for one that the guess lacks.
   * With them, the filter starts from any rows. Files of version 2 need whole rows.
   */
  readonly prior?: { readonly means: Float64Array; readonly deviations: Float64Array };
  /**
   * A measurement that is more than so many standard deviations from what the filter expects shows
   * that the plant was disturbed. The filter then doubts s just enough to explain it.
   */
  readonly alarm?: number;
  /**
   * For so many of its first rows, the filter corrects s by this fixed gain, a row for each entry.
   */
  readonly opening?: {
    readonly rows: number;
    readonly gain: Float64Array;
    /** If given, only after a first row within this box. That row is then read by this encoder. */
    readonly near?: {
      readonly low: Float64Array;
      readonly high: Float64Array;
      readonly encoder: Float64Array;
    };
  };
  /**
   * For each output, the coefficients of an autoregressive noise that adds to it. The filter's
   * state is then s, followed by the recent values of each noise, newest first.
   */
  readonly colour?: Float64Array;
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

/** How many rows before the one that it leaves a step reads inputs. */
export function longestLag({ taps }: StateSpace): number {
  return Math.max(0, ...taps.map(({ lag }) => lag));
}

/** Whether an output reads the inputs of its own row directly, and not through the state. */
export function hasDirectInputs({ readout, observation }: StateSpace): boolean {
  return readout !== undefined && readout.linear.length > observation.length;
}

export function parameterCountOf({ space, observer }: Dynamics): number {
  const { base, corrections, layer, readout, observation } = space;
  const termsOf = (one?: Layer): Float64Array[] =>
    one ? [one.gates, one.slopes, one.directions] : [];
  return [
    base,
    ...corrections.flatMap((
      { linear, directions, global, gates, locals },
    ) => [global, gates, locals, ...linear.length > 0 ? [linear, directions] : []]),
    ...termsOf(layer),
    ...termsOf(readout),
    // A version 2 model's C is not fitted.
    ...observer.prior ? [readout?.linear ?? observation] : [],
  ].reduce((sum, { length }) => sum + length, 0);
}
