import type { Dictionary } from "../../../model/operators/dictionary.ts";
import { positiveNumber, strictMap, validate, wholeNumber } from "../../../support/validate.ts";

/** Options of {@link radialBasis}. */
export interface RadialBasisOptions {
  /** How many bumps. Default: 20. */
  readonly count?: number;
  /** Their standard deviation, in those of the cluster. Default: 2. */
  readonly width?: number;
}

export const radialBasisDefaults: Required<RadialBasisOptions> = { count: 20, width: 2 };

/** The bumps' centres lie within this many standard deviations. */
const REACH = 2;

/**
 * Points that fill a cube evenly in any dimension: multiples of 1/g, 1/g², … with g^(d+1) = g + 1.
 */
function evenPoints(count: number, dimension: number): Float64Array {
  let g = 2;
  for (let i = 0; i < 60; i++) g = (1 + g) ** (1 / (dimension + 1));
  return new Float64Array(count * dimension).map((_, at) => {
    const unit = (0.5 + Math.floor(at / dimension) / g ** (1 + at % dimension)) % 1;
    return REACH * (2 * unit - 1);
  });
}

/**
 * Gaussian bumps exp(−‖z − p‖² / 2 width²), spread evenly over the cluster.
 *
 * @example
 * ```ts
 * import { dictionaryEdmd, fit, pendulum, radialBasis, sample } from "@koopman/cw-edmd";
 * import assert from "node:assert";
 *
 * const { train } = sample(pendulum, { sampler: "uniform", n: 500, dt: 0.05 });
 * const model = fit(train, { predictor: dictionaryEdmd(radialBasis({ count: 40 })), clusters: 1 });
 * assert(Math.abs(model.predict([0.3, 0])[0] - 0.29963) < 1e-4);
 * ```
 */
export function radialBasis(options: RadialBasisOptions = {}): Dictionary {
  const { count, width } = validate(
    strictMap({
      count: wholeNumber(1).default(radialBasisDefaults.count),
      width: positiveNumber.default(radialBasisDefaults.width),
    }),
    options,
  );
  let points: Float64Array = new Float64Array();
  return {
    name: `radial-basis count=${count} width=${width}`,
    size: () => count,
    lift(z: Float64Array, out: Float64Array): void {
      const d = z.length;
      if (points.length !== count * d) points = evenPoints(count, d);
      for (let k = 0; k < count; k++) {
        let squared = 0;
        for (let j = 0; j < d; j++) squared += (z[j] - points[k * d + j]) ** 2;
        out[k] = Math.exp(-squared / (2 * width * width));
      }
    },
  };
}
