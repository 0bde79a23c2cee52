// An extended Kalman filter on s⁺ = f(s, u) + d, where the drift d is constant but for a slow
// random walk. Whatever lasting error the model has ends up in d, so the controller leaves no
// offset.

import { turnsFrom } from "../../numerics/angles.ts";
import { Covariance } from "../../numerics/kalman.ts";
import { dot, toRows } from "../../numerics/linear/matrix.ts";
import { mean } from "../../numerics/statistics/descriptive.ts";
import type { Plant } from "./plant.ts";

/** In standard deviations of the states: the least noise, and how far a step is disturbed. */
const ASSUMED = { noise: 0.01, disturbance: 0.005 };

/**
 * The variance of the drift's change in a step, and of the first state and drift, in disturbances.
 */
export const VARIANCE = { driftChange: 0.003, firstState: 1e4, firstDrift: 0.1 };

/** Keeps the variance bounded in directions of the drift that no measurement shows. */
export const FORGETTING = 0.999;

/**
 * A reading is doubted if it is off by `surprise` of its own standard deviations, by `jump` of the
 * data's, and by `recent` times the surprises before it, which fade by `memory` in a step. With
 * nothing to compare it with, it must be `absurd` of those from the data's mean.
 */
export const DOUBTED = { surprise: 6, jump: 0.3, recent: 3, memory: 0.9, absurd: 100 };

/** The variance of each measurement, and the covariance of what disturbs a step. */
export function assumedNoise(
  { size, observation, sizes, noise, disturbance }: Plant,
): { noise: number[]; disturbance: Float64Array } {
  const rows = toRows(disturbance, size);
  const reach = mean(
    observation.map(([, ...row], j) =>
      dot(row, rows.map((own) => dot(own, row))) / sizes.states[j] ** 2
    ),
  );
  return {
    noise: noise.map((own, j) => Math.max(own, ASSUMED.noise * sizes.states[j]) ** 2),
    disturbance: disturbance.map((entry) => entry * ASSUMED.disturbance ** 2 / reach || 0),
  };
}

export class Estimator {
  readonly state: Float64Array;
  readonly drift: Float64Array;
  /** For each state, whether its last reading was doubted and left out. */
  readonly skipped: boolean[];
  /** The state and the drift. */
  readonly #joint: Float64Array;
  readonly #covariance: Covariance;
  readonly #assumed: ReturnType<typeof assumedNoise>;
  readonly #slopes: Float64Array;
  /** The step's derivative, and its disturbance, for both. */
  readonly #step: Float64Array;
  readonly #disturbance: Float64Array;
  /** For each state, its row over both. */
  readonly #rows: Float64Array[];
  /** For each state, how many readings in a row have been doubted. */
  readonly #doubted: number[];
  /** And the size of its recent surprises. */
  readonly #recent: number[];

  constructor(readonly plant: Plant) {
    const { size: n, taps, observation } = plant;
    this.#joint = new Float64Array(2 * n);
    this.state = this.#joint.subarray(0, n);
    this.drift = this.#joint.subarray(n);
    this.skipped = observation.map(() => false);
    this.#doubted = observation.map(() => 0);
    this.#recent = observation.map(() => 0);
    this.#covariance = new Covariance(2 * n);
    this.#assumed = assumedNoise(plant);
    this.#slopes = new Float64Array(n * (n + taps.length));
    this.#rows = observation.map((row) => this.#joint.map((_, i) => row[1 + i] ?? 0));
    this.#step = new Float64Array(4 * n * n);
    for (let i = 0; i < n; i++) {
      this.#step[i * 2 * n + n + i] = 1;
      this.#step[(n + i) * 2 * n + n + i] = FORGETTING;
    }
    this.#disturbance = new Float64Array(4 * n * n);
    this.#disturb(this.#disturbance, 1, VARIANCE.driftChange);
  }

  /** Adds so many disturbances to the covariance of the state, and so many to that of the drift. */
  #disturb(matrix: Float64Array, ofState: number, ofDrift: number): void {
    const n = this.plant.size;
    this.#assumed.disturbance.forEach((entry, at) => {
      const place = at + n * Math.floor(at / n);
      matrix[place] += ofState * entry;
      matrix[place + n * (2 * n + 1)] += ofDrift * entry;
    });
  }

  #forget(): void {
    this.drift.fill(0);
    this.#disturb(this.#covariance.matrix.fill(0), VARIANCE.firstState, VARIANCE.firstDrift);
  }

  /** Starts afresh, as if these readings and the `newest` row of inputs had held for a while. */
  start(measured: readonly number[], inputs: Float64Array, newest: number): void {
    const { means, sizes, angles, guess, settling, inputs: { length: width } } = this.plant;
    const values = measured.map((value, j) => {
      const { period } = angles.find(({ index }) => index === j) ?? {};
      const near = period ? value - turnsFrom(means.values[j], value, period) : value;
      return Math.abs(near - means.values[j]) < DOUBTED.absurd * sizes.states[j] ? near : NaN;
    });
    const known = [
      1,
      ...values.map((value, j) => Number.isNaN(value) ? means.values[j] : value),
      ...inputs.subarray(newest * width, (newest + 1) * width),
    ];
    this.state.set(guess.map((row) => dot(row, known)));
    this.#forget();
    for (let row = 0; row < settling; row++) {
      this.predict(inputs, newest);
      values.forEach((value, j) => Number.isNaN(value) || this.#takeIn(j, value));
    }
    this.#forget();
    this.#doubted.fill(0);
    this.#recent.fill(0);
  }

  predict(inputs: Float64Array, newest: number): void {
    const { plant, state, drift } = this;
    const n = plant.size;
    const stride = n + plant.taps.length;
    plant.advance(state, inputs, newest);
    plant.slopes(this.#slopes);
    for (let i = 0; i < n; i++) {
      state[i] += drift[i];
      for (let j = 0; j < n; j++) this.#step[i * 2 * n + j] = this.#slopes[i * stride + j];
    }
    this.#covariance.predict(this.#step, this.#disturbance);
  }

  #surpriseOf(j: number, value: number): number {
    const { observation, angles } = this.plant;
    const surprise = value - observation[j][0] - dot(this.#rows[j], this.#joint);
    const { period } = angles.find(({ index }) => index === j) ?? {};
    return period ? surprise - turnsFrom(0, surprise, period) : surprise;
  }

  #varianceOf(j: number): number {
    return this.#assumed.noise[j] + this.#covariance.weighed(this.#rows[j]);
  }

  #takeIn(j: number, value: number): void {
    this.#covariance.update(this.#joint, this.#surpriseOf(j, value), this.#varianceOf(j));
  }

  /**
   * Whether to believe a reading. A jump must last a step for each standard deviation that it leads
   * away from the data, so a real one is soon followed, and a mark such as −9999 is not.
   */
  #believes(j: number, value: number): boolean {
    const size = this.plant.sizes.states[j];
    const surprise = this.#surpriseOf(j, value);
    const usual = Math.max(
      DOUBTED.surprise * Math.sqrt(this.#varianceOf(j)),
      DOUBTED.jump * size,
      DOUBTED.recent * this.#recent[j],
    );
    if (Math.abs(surprise) <= usual) this.#doubted[j] = 0;
    else {
      const offset = value - this.plant.means.values[j];
      const further = (Math.abs(offset) - Math.abs(offset - surprise)) / size;
      if (!(this.#doubted[j]++ >= Math.max(1, further))) return false;
      // Only once, since surprises that go on are the drift's to explain.
      if (this.skipped[j]) this.#disturb(this.#covariance.matrix, VARIANCE.firstState, 0);
    }
    this.#recent[j] = Math.max(
      DOUBTED.memory * this.#recent[j],
      Math.min(Math.abs(surprise), size),
    );
    return true;
  }

  /** Takes in a row of measurements. One that is not finite is missing. */
  correct(measured: readonly number[]): void {
    measured.forEach((value, j) => {
      const isTaken = Number.isFinite(value) && this.#believes(j, value);
      this.skipped[j] = !isTaken && !Number.isNaN(value);
      if (isTaken) this.#takeIn(j, value);
    });
  }

  get isLost(): boolean {
    return !this.#joint.every(Number.isFinite) || !this.#covariance.matrix.every(Number.isFinite);
  }
}
