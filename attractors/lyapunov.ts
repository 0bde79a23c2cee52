// Lyapunov exponents by repeated orthonormalisation (Benettin, Galgani, Giorgilli and Strelcyn,
// 1980).

import { randomStream } from "../numerics/statistics/random.ts";
import type { Flow, Trace } from "./flow.ts";

/** A direction that a step shrinks below this is lost to rounding, as a plain delay's is. */
const LOST = 1e-12;

/** Orthonormal directions, in the state's usual sizes, that a run carries along. */
export class Frame {
  readonly vectors: Float64Array[];
  /** The logarithm of each one's growth in the last step. */
  readonly growths: Float64Array;
  readonly #slopes: Float64Array;
  readonly #moved: Float64Array;
  readonly #random = randomStream(1, "frame");

  /** Directions that are not given are drawn. */
  constructor(readonly flow: Flow, count: number, given: readonly Float64Array[] = []) {
    const { size } = flow;
    this.#slopes = new Float64Array(size * size);
    this.#moved = new Float64Array(size);
    this.growths = new Float64Array(count);
    this.vectors = Array.from(
      { length: count },
      (_, k) => given[k]?.slice() ?? this.#moved.map(this.#random.normal),
    );
    this.vectors.forEach((_, k) => this.growths[k] = Math.log(this.#orthonormalise(k)));
  }

  /** Gives the length that was left of it. */
  #orthonormalise(k: number): number {
    const own = this.vectors[k];
    for (let m = 0; m < k; m++) {
      const other = this.vectors[m];
      let along = 0;
      for (let i = 0; i < own.length; i++) along += own[i] * other[i];
      for (let i = 0; i < own.length; i++) own[i] -= along * other[i];
    }
    let squares = 0;
    for (let i = 0; i < own.length; i++) squares += own[i] * own[i];
    const length = Math.sqrt(squares);
    if (length > LOST) {
      for (let i = 0; i < own.length; i++) own[i] /= length;
      return length;
    }
    for (let i = 0; i < own.length; i++) own[i] = this.#random.normal();
    this.#orthonormalise(k);
    return LOST;
  }

  /** Takes the step that the flow has just taken, which led to `state`. */
  carry(state: Float64Array): void {
    const { flow, flow: { size, scales }, vectors } = this;
    const slopes = this.#slopes;
    const moved = this.#moved;
    flow.slopes(state, slopes);
    for (let k = 0; k < vectors.length; k++) {
      const own = vectors[k];
      for (let j = 0; j < size; j++) moved[j] = own[j] * scales[j];
      for (let i = 0; i < size; i++) {
        let sum = 0;
        for (let j = 0; j < size; j++) sum += slopes[i * size + j] * moved[j];
        own[i] = sum / scales[i];
      }
      this.growths[k] = Math.log(this.#orthonormalise(k));
    }
  }
}

/** A window whose smooth ends make an average over a cycle or a torus converge quickly. */
export function hann(step: number, steps: number): number {
  return 2 / steps * Math.sin(Math.PI * (step + 0.5) / steps) ** 2;
}

/** A stretch of a run, measured. */
export interface Stretch extends Trace {
  readonly ending: "done" | "diverged" | "rest";
  /** Per step, largest first. */
  readonly exponents: number[];
  /** The largest one, over the last quarter alone. */
  readonly latest: number;
  /** Some of its states, evenly spaced. */
  readonly states: Float64Array[];
  /** The share of its steps that the model says are outside its data. */
  readonly outside: number;
}

const KEPT_STATES = 128;

export function measure(frame: Frame, state: Float64Array, steps: number): Stretch {
  const { flow, growths } = frame;
  const sums = new Float64Array(growths.length);
  const quarter = steps >> 2;
  const stride = Math.ceil(steps / KEPT_STATES) | 1;
  const states: Float64Array[] = [];
  let latest = 0;
  let outside = 0;
  const trace = flow.run(state, steps, (step) => {
    if (step % stride === 0) {
      states.push(state.slice());
      outside += Number(flow.dynamics.isOutside());
    }
    frame.carry(state);
    const weight = hann(step, steps);
    for (let k = 0; k < sums.length; k++) sums[k] += weight * growths[k];
    if (step >= steps - quarter) latest += hann(steps - 1 - step, quarter) * growths[0];
  });
  const exponents = [...sums].filter((sum) => sum > Math.log(LOST) / 2).sort((a, b) => b - a);
  return { ...trace, exponents, latest, states, outside: outside / states.length };
}

/** j + (λ₁ + … + λⱼ) / |λⱼ₊₁|, for the last j at which that sum is not negative. */
export function kaplanYorke(exponents: readonly number[]): number {
  let sum = 0;
  for (const [j, exponent] of exponents.entries()) {
    if (sum + exponent < 0) return j - sum / exponent;
    sum += exponent;
  }
  return exponents.length;
}
