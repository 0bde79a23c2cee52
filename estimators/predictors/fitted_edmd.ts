import { completeMonomials, type Monomials, monomials } from "../../numerics/monomials.ts";
import type { FittedPredictor } from "../local_predictor.ts";

/** One cluster's Koopman operator. */
export interface EdmdParameters {
  /** The highest degree q of the monomials Φ. */
  readonly degree: number;
  /** The point c that the monomials are taken around. */
  readonly center: Float64Array;
  /** K, with Φ(y − c) ≈ K Φ(x − c): M × M, row by row. */
  readonly koopman: Float64Array;
}

/** ŷ = c + P K Φ(x − c), where P picks the linear monomials of the state. */
export function fittedEdmd(): FittedPredictor<EdmdParameters> {
  let basis: Monomials | undefined, lifted = new Float64Array();
  return {
    name: "edmd",
    parameterCount: ({ koopman }) => koopman.length,
    predict({ degree, center, koopman }, x, out) {
      const d = center.length;
      if (basis?.dimension !== d || basis.degree !== degree) {
        basis = monomials(d, degree);
        lifted = new Float64Array(basis.size).fill(1);
      }
      const { size } = basis, phi = lifted, rows = x.length / d, outputs = (out.length / rows) | 0;
      for (let i = 0; i < rows; i++) {
        for (let j = 0; j < d; j++) phi[j + 1] = x[i * d + j] - center[j];
        completeMonomials(basis, phi);
        for (let j = 0; j < outputs; j++) {
          let sum = 0;
          for (let m = 0, at = (j + 1) * size; m < size; m++) sum += koopman[at + m] * phi[m];
          out[i * outputs + j] = center[j] + sum;
        }
      }
    },
  };
}
