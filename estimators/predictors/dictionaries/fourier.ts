import type { Dictionary } from "../../../model/operators/dictionary.ts";
import { positiveNumber, strictMap, validate, wholeNumber } from "../../../support/validate.ts";

/** Options of {@link fourier}. */
export interface FourierOptions {
  /** The highest Σ |k_j| of a wave vector. Default: 2. */
  readonly harmonics?: number;
  /**
   * The longest wave, in the cluster's standard deviations. It should exceed its extent. Default:
   * 10.
   */
  readonly period?: number;
}

export const fourierDefaults: Required<FourierOptions> = { harmonics: 2, period: 10 };

/** The integer vectors with Σ |k_j| at most `budget`. */
function waveVectors(dimension: number, budget: number): number[][] {
  if (dimension === 0) return [[]];
  return Array.from({ length: 2 * budget + 1 }, (_, i) => i - budget)
    .flatMap((k) => waveVectors(dimension - 1, budget - Math.abs(k)).map((rest) => [k, ...rest]));
}

/** How many there are, Σ_i 2ⁱ C(d, i) C(budget, i), without listing what may be too many. */
function waveCount(dimension: number, budget: number): number {
  let total = 1;
  let term = 1;
  for (let i = 1; i <= Math.min(dimension, budget); i++) {
    total += term *= 2 * (dimension - i + 1) * (budget - i + 1) / (i * i);
  }
  return Math.round(total);
}

/**
 * The sine and cosine of 2π k·z / period, for integer vectors k.
 *
 * @example
 * ```ts
 * import { dictionaryEdmd, fit, fourier, pendulum, sample } from "@koopman/cw-edmd";
 * import assert from "node:assert";
 *
 * const { train } = sample(pendulum, { sampler: "uniform", n: 500, dt: 0.05 });
 * const model = fit(train, { predictor: dictionaryEdmd(fourier({ harmonics: 3 })), clusters: 1 });
 * assert(Math.abs(model.predict([0.3, 0])[0] - 0.29963) < 1e-4);
 * ```
 */
export function fourier(options: FourierOptions = {}): Dictionary {
  const { harmonics, period } = validate(
    strictMap({
      harmonics: wholeNumber(1, 1000).default(fourierDefaults.harmonics),
      period: positiveNumber.default(fourierDefaults.period),
    }),
    options,
  );
  let waves: number[][] = [];
  return {
    name: `fourier harmonics=${harmonics} period=${period}`,
    // k and −k give the same pair of functions, and 0 gives none.
    size: (dimension) => waveCount(dimension, harmonics) - 1,
    lift(z: Float64Array, out: Float64Array): void {
      if (waves[0]?.length !== z.length) {
        waves = waveVectors(z.length, harmonics).filter((k) => k.find(Boolean)! > 0);
      }
      for (let m = 0; m < waves.length; m++) {
        let phase = 0;
        for (let j = 0; j < z.length; j++) phase += waves[m][j] * z[j] * 2 * Math.PI / period;
        out[2 * m] = Math.sin(phase);
        out[2 * m + 1] = Math.cos(phase);
      }
    },
  };
}
