// An extended Kalman filter on s⁺ = f(s, u) + d, where the drift d is constant but for a slow
// random walk. Whatever lasting error the model has ends up in d, so the controller leaves no
// offset.

import { turnsFrom } from "../../numerics/angles.ts";
import { dot, toRows } from "../../numerics/linear/matrix.ts";
import { mean } from "../../numerics/statistics/descriptive.ts";
import type { Plant } from "./plant.ts";

/** In standard deviations of the states: the least noise, and how far a step is disturbed. */
const ASSUMED = { noise: 0.01, disturbance: 0.005 };

/**
 * The variance of the drift's change in a step, and of the first state and drift, in disturbances.
 */
const VARIANCE = { driftChange: 0.003, firstState: 1e4, firstDrift: 0.1 };

/** Keeps the variance bounded in directions of the drift that no measurement shows. */
const FORGETTING = 0.999;

export class Estimator {
  readonly state: Float64Array;
  readonly drift: Float64Array;
  /** Both of those. */
  readonly #joint: Float64Array;
  readonly #covariance: Float64Array;
  readonly #disturbance: Float64Array;
  readonly #noise: number[];
  readonly #slopes: Float64Array;
  readonly #product: Float64Array;

  constructor(readonly plant: Plant) {
    const { size, taps, observation, sizes, noise, disturbance } = plant;
    this.#joint = new Float64Array(2 * size);
    this.state = this.#joint.subarray(0, size);
    this.drift = this.#joint.subarray(size);
    this.#covariance = new Float64Array(4 * size * size);
    this.#product = new Float64Array(2 * size * size);
    this.#slopes = new Float64Array(size * (size + taps.length));
    this.#noise = noise.map((own, j) => Math.max(own, ASSUMED.noise * sizes.states[j]) ** 2);
    const rows = toRows(disturbance, size);
    const reach = mean(
      observation.map(([, ...row], j) =>
        dot(row, rows.map((own) => dot(own, row))) / sizes.states[j] ** 2
      ),
    );
    this.#disturbance = disturbance.map((entry) => entry * ASSUMED.disturbance ** 2 / reach || 0);
  }

  #addDisturbance(block: 0 | 1, factor: number): void {
    const n = this.plant.size;
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) {
        this.#covariance[(block * n + i) * 2 * n + block * n + j] += factor *
          this.#disturbance[i * n + j];
      }
    }
  }

  /** Starts afresh, as if these values and inputs had held for a while. */
  start(values: readonly number[], inputs: readonly number[]): void {
    this.state.set(this.plant.stateAt(values, inputs));
    this.drift.fill(0);
    this.#covariance.fill(0);
    this.#addDisturbance(0, VARIANCE.firstState);
    this.#addDisturbance(1, VARIANCE.firstDrift);
  }

  /** Takes one step: P ← G P Gᵀ + Q, with G = [F I; 0 I]. */
  predict(inputs: Float64Array, newest: number): void {
    const { plant, state, drift } = this;
    const n = plant.size;
    const stride = n + plant.taps.length;
    const f = this.#slopes;
    const p = this.#covariance;
    const top = this.#product;
    plant.advance(state, inputs, newest);
    plant.slopes(f);
    for (let i = 0; i < n; i++) {
      state[i] += drift[i];
      for (let j = 0; j < 2 * n; j++) {
        let sum = p[(n + i) * 2 * n + j];
        for (let k = 0; k < n; k++) sum += f[i * stride + k] * p[k * 2 * n + j];
        top[i * 2 * n + j] = sum;
      }
    }
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) {
        let sum = top[i * 2 * n + n + j];
        for (let k = 0; k < n; k++) sum += top[i * 2 * n + k] * f[j * stride + k];
        if (j <= i) p[i * 2 * n + j] = p[j * 2 * n + i] = sum;
        p[i * 2 * n + n + j] = p[(n + j) * 2 * n + i] = FORGETTING * top[i * 2 * n + n + j];
        p[(n + i) * 2 * n + n + j] *= FORGETTING ** 2;
      }
    }
    this.#addDisturbance(0, 1);
    this.#addDisturbance(1, VARIANCE.driftChange);
  }

  /** Takes in a row of measurements, one at a time. Any that is not finite is skipped. */
  correct(measured: ArrayLike<number>): void {
    const { size: n, observation, angles } = this.plant;
    const joint = this.#joint;
    const p = this.#covariance;
    const gain = this.#product;
    observation.forEach((row, j) => {
      if (!Number.isFinite(measured[j])) return;
      let surprise = measured[j] - row[0];
      let variance = this.#noise[j];
      for (let i = 0; i < 2 * n; i++) {
        gain[i] = 0;
        for (let k = 0; k < n; k++) gain[i] += p[i * 2 * n + k] * row[k + 1];
        if (i >= n) continue;
        variance += row[i + 1] * gain[i];
        surprise -= row[i + 1] * joint[i];
      }
      for (const { index, period } of angles) {
        if (index === j) surprise -= turnsFrom(0, surprise, period);
      }
      for (let i = 0; i < 2 * n; i++) {
        joint[i] += gain[i] * surprise / variance;
        for (let k = 0; k < 2 * n; k++) p[i * 2 * n + k] -= gain[i] * gain[k] / variance;
      }
    });
  }

  get isLost(): boolean {
    return !this.#joint.every(Number.isFinite) || !this.#covariance.every(Number.isFinite);
  }
}
