import { factorize, solve } from "../../numerics/linear/least_squares.ts";
import { InputError } from "../../support/input_error.ts";

/** A regression, with a row for each weight. The arrays are flat, row after row. */
export interface Regression {
  /** The regressors φ. */
  readonly features: Float64Array;
  /** What they should predict, t. */
  readonly targets: Float64Array;
  /** At least 0. Rows of weight 0 are skipped, whatever they hold. */
  readonly weights: Float64Array;
}

/**
 * The B that minimises Σ w ‖t − B φ‖², with a row for each target. It is found by QR, and is the
 * one of minimum norm where the features are dependent.
 *
 * @example
 * ```ts
 * import { weightedLeastSquares } from "@koopman/cw-edmd";
 * import assert from "node:assert";
 *
 * const [mean] = weightedLeastSquares({
 *   features: Float64Array.of(1, 1),
 *   targets: Float64Array.of(10, 20),
 *   weights: Float64Array.of(3, 1),
 * });
 * assert(Math.abs(mean - 12.5) < 1e-12);
 * ```
 */
export function weightedLeastSquares({ features, targets, weights }: Regression): Float64Array {
  const [width, outputs] = Object.entries({ features, targets }).map(([name, { length }]) => {
    if (length > 0 && length % weights.length === 0) return length / weights.length;
    throw new InputError(
      `${name}: expected a row for each of ${weights.length} weights, found ${length} numbers`,
    );
  });
  const wrong = weights.find((weight) => !(weight >= 0));
  if (wrong !== undefined) {
    throw new InputError(`weights: expected numbers of at least 0, found ${wrong}`);
  }
  return solve(factorize({
    weights,
    features: width,
    targets: outputs,
    write(i: number, row: Float64Array): void {
      for (let j = 0; j < width; j++) row[j] = features[i * width + j];
      for (let j = 0; j < outputs; j++) row[width + j] = targets[i * outputs + j];
    },
  }));
}
