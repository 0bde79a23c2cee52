import { smallArray } from "../memory/small_array.ts";

// Small dense algebra. Matrices are n × n, row by row.

/**
 * Overwrites the lower triangle of A with L, where A = L Lᵀ. Returns false, leaving A undefined,
 * when a pivot is at most `tolerance` times its diagonal entry.
 */
export function cholesky(a: Float64Array, n: number, tolerance: number = 0): boolean {
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      let sum = a[i * n + j];
      for (let k = 0; k < j; k++) sum -= a[i * n + k] * a[j * n + k];
      if (j < i) a[i * n + j] = sum / a[j * n + j];
      else if (sum > tolerance * a[i * n + i]) a[i * n + i] = Math.sqrt(sum);
      else return false;
    }
  }
  return true;
}

/**
 * Overwrites each run of n numbers in `b` with the solution x of L Lᵀ x = b. The rows of L are
 * `stride` apart.
 */
export function choleskySolve(
  lower: Float64Array,
  n: number,
  b: Float64Array,
  stride: number = n,
): void {
  for (let at = 0; at < b.length; at += n) {
    for (let i = 0; i < n; i++) {
      let sum = b[at + i];
      for (let k = 0; k < i; k++) sum -= lower[i * stride + k] * b[at + k];
      b[at + i] = sum / lower[i * stride + i];
    }
    for (let i = n - 1; i >= 0; i--) {
      const x = b[at + i] /= lower[i * stride + i];
      for (let k = 0; k < i; k++) b[at + k] -= lower[i * stride + k] * x;
    }
  }
}

/** The inverse of the lower triangle of a matrix. */
export function invertLower(lower: Float64Array, n: number): Float64Array {
  const inverse = smallArray(n * n);
  for (let i = 0; i < n; i++) {
    inverse[i * n + i] = 1;
    for (let k = 0; k < i; k++) {
      const factor = lower[i * n + k];
      for (let j = 0; j <= k; j++) inverse[i * n + j] -= factor * inverse[k * n + j];
    }
    for (let j = 0; j <= i; j++) inverse[i * n + j] /= lower[i * n + i];
  }
  return inverse;
}

/** The lower triangle alone, row by row. */
export function packLower(lower: Float64Array, n: number): Float64Array {
  const packed = new Float64Array(n * (n + 1) / 2);
  let at = 0;
  for (let i = 0; i < n; i++) for (let j = 0; j <= i; j++) packed[at++] = lower[i * n + j];
  return packed;
}

export function unpackLower(packed: Float64Array, n: number): Float64Array {
  const lower = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    lower.set(packed.subarray(i * (i + 1) / 2, (i + 1) * (i + 2) / 2), i * n);
  }
  return lower;
}

/**
 * ‖L x‖² for a packed lower-triangular L. Three rows go in step, to hide the additions' latency.
 */
export function squaredNormOfProduct(packed: Float64Array, x: Float64Array): number {
  let total = 0;
  let at = 0;
  let i = 0;
  for (; i < x.length % 3; i++) {
    let sum = 0;
    for (let j = 0; j <= i; j++) sum += packed[at++] * x[j];
    total += sum * sum;
  }
  for (; i < x.length; i += 3) {
    const second = at + i + 1;
    const third = second + i + 2;
    let a = 0;
    let b = 0;
    let c = 0;
    for (let j = 0; j <= i; j++) {
      const value = x[j];
      a += packed[at + j] * value;
      b += packed[second + j] * value;
      c += packed[third + j] * value;
    }
    b += packed[second + i + 1] * x[i + 1];
    c = c + packed[third + i + 1] * x[i + 1] + packed[third + i + 2] * x[i + 2];
    total = total + a * a + b * b + c * c;
    at = third + i + 3;
  }
  return total;
}
