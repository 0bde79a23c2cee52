import { dot, multiplyTransposed } from "./linear/matrix.ts";

/** The covariance P of a Kalman filter, which takes in its measurements one at a time. */
export class Covariance {
  /** n × n, row by row. */
  readonly matrix: Float64Array;
  /** P h for the last measurement that was `weighed`, whose row is h. */
  readonly gain: Float64Array;
  readonly #product: Float64Array;

  constructor(readonly size: number) {
    this.matrix = new Float64Array(size * size);
    this.gain = new Float64Array(size);
    this.#product = new Float64Array(size * size);
  }

  /** P ← F P Fᵀ + Q */
  predict(f: Float64Array, q: Float64Array): void {
    const { size: n, matrix: p } = this;
    multiplyTransposed(f, p, n, this.#product);
    multiplyTransposed(f, this.#product, n, p);
    for (let i = 0; i < n; i++) {
      for (let j = 0; j <= i; j++) p[i * n + j] = p[j * n + i] += q[i * n + j];
    }
  }

  /** hᵀ P h: what doubt about the state adds to the variance of a measurement with this row. */
  weighed(row: Float64Array): number {
    multiplyTransposed(row, this.matrix, this.size, this.gain);
    return dot(row, this.gain);
  }

  /** Takes that measurement in, given its whole variance, and moves `state` by its surprise. */
  update(state: Float64Array, surprise: number, variance: number): void {
    const { size: n, matrix: p, gain } = this;
    for (let i = 0; i < n; i++) {
      const share = gain[i] / variance;
      state[i] += share * surprise;
      for (let k = 0; k < n; k++) p[i * n + k] -= share * gain[k];
    }
  }
}
