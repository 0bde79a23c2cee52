// Predicting with a square Koopman matrix, over any basis.

import { expectNumbers } from "../expect.ts";
import { squaredNormOfProduct } from "../../numerics/linear/triangular.ts";
import type { FittedPredictor } from "./fitted_predictor.ts";

/** Functions Φ of x − c, of which the first are 1 and x − c itself. */
export interface Basis {
  readonly size: number;
  /** Given those first entries, fills in the rest. */
  complete(lifted: Float64Array): void;
  /** If each of the rest is the product of two earlier functions: those pairs, for every entry. */
  readonly factors?: Int32Array;
}

/** One cluster's Koopman operator on a basis Φ whose first functions are 1 and x − c. */
export interface KoopmanParameters {
  /** The point c that the basis is taken around. */
  readonly center: Float64Array;
  /** K, with Φ(y − c) ≈ K Φ(x − c): M × M, row by row. */
  readonly koopman: Float64Array;
  /** The lower triangle of the L with Lᵀ L = (Φᵀ W Φ)⁻¹, row by row. It gives leverages. */
  readonly whitener: Float64Array;
  /**
   * Likewise of the E with E Eᵀ = Σ w e eᵀ, e = Φ(y − c) − K Φ(x − c). It gives ResDMD residuals.
   */
  readonly residual: Float64Array;
}

/** The key of the method that gives Φ(x − c) for a row of `x`. The array is reused. */
export const LIFT: unique symbol = Symbol("lift");

export interface KoopmanPredictor<Parameters extends KoopmanParameters = KoopmanParameters>
  extends FittedPredictor<Parameters> {
  [LIFT](parameters: Parameters, x: Float64Array, row: number): Float64Array;
}

/** ŷ = c + P K Φ(x − c), where P picks the state from the basis. */
export function koopmanPredictor<Parameters extends KoopmanParameters>(
  name: string,
  basisOf: (parameters: Parameters) => Basis,
): KoopmanPredictor<Parameters> {
  let lifted = new Float64Array();

  function lift(parameters: Parameters, x: Float64Array, row: number): Float64Array {
    const { center } = parameters;
    const d = center.length;
    const basis = basisOf(parameters);
    if (lifted.length !== basis.size) lifted = new Float64Array(basis.size).fill(1);
    const phi = lifted;
    for (let j = 0; j < d; j++) phi[j + 1] = x[row * d + j] - center[j];
    basis.complete(phi);
    return phi;
  }

  return {
    name,
    [LIFT]: lift,
    parameterCount: ({ koopman }) => koopman.length,
    leverage: (parameters, x) => squaredNormOfProduct(parameters.whitener, lift(parameters, x, 0)),
    predict(parameters, x, out) {
      const { center, koopman } = parameters;
      const rows = (x.length / center.length) | 0;
      const outputs = (out.length / rows) | 0;
      for (let i = 0; i < rows; i++) {
        const phi = lift(parameters, x, i);
        const size = phi.length;
        for (let j = 0; j < outputs; j++) {
          let sum = 0;
          const at = (j + 1) * size;
          for (let m = 0; m < size; m++) sum += koopman[at + m] * phi[m];
          out[i * outputs + j] = center[j] + sum;
        }
      }
    },
  };
}

/**
 * For `size` functions. An operator that only forecasts some `outputs` may lack K's later rows and
 * the residual.
 */
export function checkKoopman(
  { koopman, whitener, residual }: KoopmanParameters,
  size: number,
  outputs?: number | false,
): void {
  const isCut = outputs && residual.length === 0;
  expectNumbers((isCut ? 1 + outputs : size) * size, { koopman });
  expectNumbers(size * (size + 1) / 2, isCut ? { whitener } : { whitener, residual });
}
