import { log } from "../elementary.ts";
import { cholesky, invertLower } from "../linear/triangular.ts";
import { smallArray } from "../memory/small_array.ts";

/** A multivariate normal distribution, ready to evaluate. */
export interface Gaussian {
  /** c */
  readonly center: Float64Array;
  /** Σ, row by row. */
  readonly covariance: Float64Array;
  /** Its lower triangle is the L with L Lᵀ = Σ. */
  readonly factor: Float64Array;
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
  let logPeak = -0.5 * d * log(2 * Math.PI);
  for (let j = 0; j < d; j++) logPeak -= log(lower[j * d + j]);
  return { center, covariance, factor: lower, whitener: invertLower(lower, d), logPeak };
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

/** Turns the sums of u uᵀ for u = (1, W (x − c)) into those for u = (1, x − c), in place. */
export function unwhitenMoments({ center, factor }: Gaussian, moments: Float64Array): void {
  const d = center.length;
  const n = d + 1;
  // Multiplies by L from the left, and then from the right.
  for (let side = 0; side < 2; side++) {
    const along = side === 0 ? n : 1;
    const across = side === 0 ? 1 : n;
    for (let other = 0; other < n; other++) {
      for (let k = d - 1; k >= 0; k--) {
        let sum = 0;
        for (let j = 0; j <= k; j++) {
          sum += factor[k * d + j] * moments[(j + 1) * along + other * across];
        }
        moments[(k + 1) * along + other * across] = sum;
      }
    }
  }
}
