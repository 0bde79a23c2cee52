import { turnsFrom } from "../../numerics/angles.ts";
import type { Layout } from "../layout.ts";
import type { Dictionary } from "../operators/dictionary.ts";
import type { Signals } from "../runner.ts";
import type { Dynamics, Observer } from "./state_space.ts";
import { Transition } from "./transition.ts";

export type Columns = Pick<Layout, "states" | "inputs" | "angles">;

/**
 * What the encoder reads at row `now`: 1, the recent states with continuous angles, and the taps.
 */
export function writeRecent(
  { states, inputs }: Signals,
  now: number,
  { observer: { rows, taps }, columns }: {
    observer: Pick<Observer, "rows" | "taps">;
    columns: Columns;
  },
  out: Float64Array,
): void {
  const width = columns.states.length;
  out[0] = 1;
  for (let lag = 0; lag < rows; lag++) {
    for (let j = 0; j < width; j++) out[1 + lag * width + j] = states[(now - lag) * width + j];
  }
  for (const { index, period } of columns.angles) {
    for (let at = 1 + index + width; at <= rows * width; at += width) {
      out[at] -= turnsFrom(out[at - width], out[at], period);
    }
  }
  taps.forEach(({ input, lag }, t) =>
    out[1 + rows * width + t] = inputs[(now - lag) * columns.inputs.length + input]
  );
}

/** An extended Kalman filter, which finds a refined model's state from measured rows. */
export class Filter {
  readonly transition: Transition;
  readonly state: Float64Array;
  /** For each of the user's states, the whole turns by which the model's angle lags the data's. */
  readonly #turns: Float64Array;
  readonly #periods: Float64Array;
  readonly #covariance: Float64Array;
  readonly #jacobian: Float64Array;
  readonly #product: Float64Array;
  readonly #recent: Float64Array;
  readonly observer: Observer;

  constructor({ space, observer }: Dynamics, readonly columns: Columns, dictionary?: Dictionary) {
    const n = space.size;
    this.observer = observer;
    this.transition = new Transition(space, columns.inputs.length, dictionary);
    this.state = new Float64Array(n);
    this.#turns = new Float64Array(columns.states.length);
    this.#periods = new Float64Array(columns.states.length);
    for (const { index, period } of columns.angles) this.#periods[index] = period;
    this.#covariance = new Float64Array(n * n);
    this.#jacobian = new Float64Array(n * n);
    this.#product = new Float64Array(n * n);
    this.#recent = new Float64Array(observer.encoder.length / n);
  }

  /** Starts afresh from the rows up to `now`. */
  guess(signals: Signals, now: number): void {
    const { encoder, doubt, rows } = this.observer;
    const { state } = this;
    const recent = this.#recent;
    const width = this.#turns.length;
    writeRecent(signals, now, this, recent);
    for (const { index, center, period } of this.columns.angles) {
      const turns = this.#turns[index] = turnsFrom(center, recent[1 + index], period);
      for (let lag = 0; lag < rows; lag++) recent[1 + lag * width + index] -= turns;
    }
    for (let i = 0; i < state.length; i++) {
      let sum = 0;
      for (let m = 0; m < recent.length; m++) sum += encoder[i * recent.length + m] * recent[m];
      state[i] = sum;
    }
    this.#covariance.set(doubt);
  }

  /** Writes the user's states. */
  read(out: Float64Array): void {
    for (let j = 0; j < out.length; j++) {
      out[j] = this.transition.output(this.state, j) + this.#turns[j];
    }
  }

  /** Steps from row `now`: P ← F P Fᵀ + Q. */
  predict(inputs: Float64Array, now: number): void {
    const n = this.state.length;
    const f = this.#jacobian;
    const p = this.#covariance;
    const product = this.#product;
    const { disturbance } = this.observer;
    this.transition.advance(this.state, inputs, now);
    this.transition.jacobian(f, n);
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) {
        let sum = 0;
        for (let k = 0; k < n; k++) sum += f[i * n + k] * p[j * n + k];
        product[i * n + j] = sum;
      }
    }
    for (let i = 0; i < n; i++) {
      for (let j = 0; j <= i; j++) {
        let sum = disturbance[i * n + j];
        for (let k = 0; k < n; k++) sum += product[i * n + k] * f[j * n + k];
        p[i * n + j] = p[j * n + i] = sum;
      }
    }
  }

  /** Takes in the measurements of `row`, one at a time. */
  correct(signals: Signals, row: number): void {
    const { state } = this;
    const { observation } = this.transition.space;
    const n = state.length;
    const width = this.#turns.length;
    const p = this.#covariance;
    const gain = this.#product;
    for (let j = 0; j < width; j++) {
      let surprise = signals.states[row * width + j] - this.#turns[j] -
        this.transition.output(state, j);
      if (Number.isNaN(signals.states[row * width + j])) continue;
      if (this.#periods[j] > 0) surprise -= turnsFrom(0, surprise, this.#periods[j]);
      const c = j * (n + 1) + 1;
      let variance = this.observer.noise[j];
      for (let i = 0; i < n; i++) {
        let sum = 0;
        for (let k = 0; k < n; k++) sum += p[i * n + k] * observation[c + k];
        gain[i] = sum;
        variance += observation[c + i] * sum;
      }
      for (let i = 0; i < n; i++) {
        const share = gain[i] / variance;
        state[i] += share * surprise;
        for (let k = 0; k < n; k++) p[i * n + k] -= share * gain[k];
      }
    }
    for (let i = 0; i < n; i++) if (!Number.isFinite(state[i])) return this.guess(signals, row);
  }

  /** Guesses at row `first`, and follows the measurements from there to `now`. */
  run(signals: Signals, first: number, now: number): void {
    this.guess(signals, first);
    for (let row = first; row < now; row++) {
      this.predict(signals.inputs, row);
      this.correct(signals, row + 1);
    }
  }
}
