import { smallArray } from "./small_array.ts";
import { cholesky, invertLower } from "./triangular.ts";

/** A multivariate normal distribution, ready to evaluate. */
export interface Gaussian {
  readonly center: Float64Array;
  readonly covariance: Float64Array;
  /** The lower-triangular W with Wᵀ W = Σ⁻¹. */
  readonly whitener: Float64Array;
  /** The log density at the centre. */
  readonly logPeak: number;
}

export function gaussian(center: Float64Array, covariance: Float64Array): Gaussian {
  const d = center.length;
  const lower = smallArray(d * d);
  lower.set(covariance);
  // On collinear data of a large scale, rounding can swallow whatever made Σ positive definite.
  for (let lift = 1e-14; !cholesky(lower, d); lift *= 100) {
    if (lift > 1) throw new RangeError("A cluster's covariance is not positive definite");
    lower.set(covariance.map((value, at) => at % (d + 1) === 0 ? value * (1 + lift) : value));
  }
  let logPeak = -0.5 * d * Math.log(2 * Math.PI);
  for (let j = 0; j < d; j++) logPeak -= Math.log(lower[j * d + j]);
  return { center, covariance, whitener: invertLower(lower, d), logPeak };
}

/** ‖W (x − c)‖² */
export function squaredMahalanobis({ center, whitener }: Gaussian, x: Float64Array): number {
  const d = center.length;
  let sum = 0;
  for (let k = 0; k < d; k++) {
    let z = 0;
    for (let j = 0; j <= k; j++) z += whitener[k * d + j] * (x[j] - center[j]);
    sum += z * z;
  }
  return sum;
}

/** Writes the map x ↦ W (x − c) as the kernels read it: row k is [−(W c)_k, W_k]. */
export function writeFrame(
  { center, whitener }: Pick<Gaussian, "center" | "whitener">,
  frame: Float64Array,
): void {
  const d = center.length;
  for (let k = 0; k < d; k++) {
    let offset = 0;
    for (let j = 0; j <= k; j++) {
      frame[k * (d + 1) + j + 1] = whitener[k * d + j];
      offset -= whitener[k * d + j] * center[j];
    }
    frame[k * (d + 1)] = offset;
  }
}
