import type { FittedPredictor } from "./fitted_predictor.ts";

/** The affine map ŷ = x + drift + slope (x − center). */
export interface TaylorParameters {
  /** c */
  readonly center: Float64Array;
  /** Δt f(c) */
  readonly drift: Float64Array;
  /** Δt J(c), row by row. */
  readonly slope: Float64Array;
}

export const fittedTaylor: FittedPredictor<TaylorParameters> = {
  name: "taylor",
  parameterCount: ({ drift, slope }) => drift.length + slope.length,
  predict({ center, drift, slope }, x, out) {
    const d = center.length;
    for (let at = 0; at < x.length; at += d) {
      for (let j = 0; j < d; j++) {
        let change = drift[j];
        for (let k = 0; k < d; k++) change += slope[j * d + k] * (x[at + k] - center[k]);
        out[at + j] = x[at + j] + change;
      }
    }
  },
};
