import { KERNEL, MOST_LIFTED } from "../../model/operators/fitted_regression.ts";
import { positiveNumber, strictMap, validate, wholeNumber } from "../../support/validate.ts";
import { fitKernelSum } from "../regressions/kernel_ridge.ts";
import type { LocalPredictor } from "./local_predictor.ts";
import { regressionPredictor } from "./regression_predictor.ts";

/** Options of {@link kernel}. */
export interface KernelOptions {
  /** How far a kernel reaches, in the cluster's standard deviations. Default: 1.5. */
  readonly width?: number;
  /** The penalty on a rough function. Noisy data needs about 0.001 to 0.1. Default: 1e-12. */
  readonly ridge?: number;
  /**
   * The most centres in a cluster. It takes fewer if the ridge leaves no use for more. Default:
   * 200.
   */
  readonly centers?: number;
}

export const kernelDefaults: Required<KernelOptions> = { width: 1.5, ridge: 1e-12, centers: 200 };

/** A fit takes the rows times the square of this. */
const MOST_CENTERS = 5000;

const schema = strictMap({
  width: positiveNumber.default(kernelDefaults.width),
  ridge: positiveNumber.default(kernelDefaults.ridge),
  centers: wholeNumber(1, MOST_CENTERS).default(kernelDefaults.centers),
});

/**
 * Kernel EDMD: each cluster predicts by a linear part and a sum of kernels
 * 1 / (1 + r² / (2 width²)), where r² is the mean squared distance from a centre over the columns.
 *
 * @example
 * ```ts
 * import { fit, kernel } from "@koopman/cw-edmd";
 * import assert from "node:assert";
 *
 * const x = Array.from({ length: 60 }, (_, i) => [i / 10]), y = x.map(([v]) => [Math.sin(v)]);
 * const model = fit({ x, y }, { predictor: kernel(), clusters: 1 });
 * assert(Math.abs(model.predict([2.25])[0] - Math.sin(2.25)) < 1e-5);
 * ```
 */
export function kernel(options: KernelOptions = {}): LocalPredictor {
  const { width, ridge, centers } = validate(schema, options);
  return regressionPredictor(
    KERNEL,
    (examples) => {
      const radius = Math.sqrt(examples.dimension);
      return fitKernelSum(examples, { width: width * radius, ridge, centers, slope: 1 / radius });
    },
    // A ridge leaves most centres little freedom, so only the leading ones count.
    (dimension) => 1 + dimension + Math.min(centers, MOST_LIFTED),
  );
}
