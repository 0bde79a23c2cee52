import { completeMonomials, type Monomials, monomials } from "../../numerics/monomials.ts";
import { squaredNormOfProduct } from "../../numerics/triangular.ts";
import type { FittedPredictor } from "../local_predictor.ts";

/** One cluster's Koopman operator. */
export interface EdmdParameters {
  /** The highest degree q of the monomials Φ. */
  readonly degree: number;
  /** The point c that the monomials are taken around. */
  readonly center: Float64Array;
  /** K, with Φ(y − c) ≈ K Φ(x − c): M × M, row by row. */
  readonly koopman: Float64Array;
  /** The lower triangle of the L with Lᵀ L = (Φᵀ W Φ)⁻¹, row by row. It gives leverages. */
  readonly whitener: Float64Array;
  /** Likewise of the E with E Eᵀ = Σ w e eᵀ, e = Φ(y − c) − K Φ(x − c). It gives ResDMD residuals. */
  readonly residual: Float64Array;
}

/** ŷ = c + P K Φ(x − c), where P picks the linear monomials of the state. */
export function fittedEdmd(): FittedPredictor<EdmdParameters> {
  let basis: Monomials | undefined, lifted = new Float64Array();

  function lift({ degree, center }: EdmdParameters, x: Float64Array, row: number): Float64Array {
    const d = center.length;
    if (basis?.dimension !== d || basis.degree !== degree) {
      basis = monomials(d, degree);
      lifted = new Float64Array(basis.size).fill(1);
    }
    const phi = lifted;
    for (let j = 0; j < d; j++) phi[j + 1] = x[row * d + j] - center[j];
    completeMonomials(basis, phi);
    return phi;
  }

  return {
    name: "edmd",
    parameterCount: ({ koopman }) => koopman.length,
    leverage: (parameters, x) => squaredNormOfProduct(parameters.whitener, lift(parameters, x, 0)),
    predict(parameters, x, out) {
      const { center, koopman } = parameters,
        rows = (x.length / center.length) | 0,
        outputs = (out.length / rows) | 0;
      for (let i = 0; i < rows; i++) {
        const phi = lift(parameters, x, i), size = phi.length;
        for (let j = 0; j < outputs; j++) {
          let sum = 0;
          for (let m = 0, at = (j + 1) * size; m < size; m++) sum += koopman[at + m] * phi[m];
          out[i * outputs + j] = center[j] + sum;
        }
      }
    },
  };
}
