import { cos, sin } from "../../numerics/elementary.ts";
import { distanceFrom, fadeSlope, fadeWeight, furthestColumn } from "../fade.ts";
import type { Dictionary } from "../operators/dictionary.ts";
import { CorrectionTerm } from "./correction.ts";
import { LayerTerm } from "./layer.ts";
import { inputColumn, regressorCount, type StateSpace } from "./state_space.ts";

/**
 * Writes the inputs of z for the step that leaves row `now`, at the end of `out`. Before the
 * first row, the inputs are taken to have been those of that row.
 */
export function writeInputs(
  { taps, inputMap }: StateSpace,
  inputs: Float64Array,
  inputCount: number,
  now: number,
  out: Float64Array,
): void {
  let at = 0;
  for (let k = 0; k < taps.length; k++) {
    let sum = inputMap[at++];
    for (let t = 0; t < taps.length; t++) {
      sum += inputMap[at++] * inputs[Math.max(0, now - taps[t].lag) * inputCount + taps[t].input];
    }
    out[out.length - taps.length + k] = sum;
  }
}

/** The step from s to s⁺, with its derivative. It allocates nothing. */
export class Transition {
  /** The regressors of the last step. */
  readonly z: Float64Array;
  readonly terms: readonly CorrectionTerm[];
  readonly layer?: LayerTerm;
  /** How far they lay from the middle of the data, in half-widths. */
  distance = 0;
  readonly #inputColumn: number;
  readonly #correction: Float64Array;
  readonly #slope: Float64Array;

  constructor(readonly space: StateSpace, readonly inputCount: number, dictionary?: Dictionary) {
    const width = regressorCount(space);
    this.z = new Float64Array(width).fill(1, 0, 1);
    this.terms = space.corrections.map((one) =>
      new CorrectionTerm(one, space.size, width, dictionary)
    );
    this.#inputColumn = inputColumn(space);
    this.layer = space.layer && new LayerTerm(space.layer, width);
    this.#correction = new Float64Array(space.size);
    this.#slope = new Float64Array(space.base.length);
  }

  /** Sets z for the step that leaves row `now`. */
  load(state: Float64Array, inputs: Float64Array, now: number): void {
    const { size, integrators, rotors } = this.space;
    const { z } = this;
    let column = 1;
    for (let i = integrators; i < size; i++) z[column++] = state[i];
    for (let k = 0; k < rotors.length; k++) {
      const angle = rotors[k].radians * state[rotors[k].index];
      z[column++] = sin(angle);
      z[column++] = cos(angle);
    }
    writeInputs(this.space, inputs, this.inputCount, now, z);
  }

  /** Takes that step, in place. */
  advance(state: Float64Array, inputs: Float64Array, now: number): void {
    const { size, integrators, base, range, fade } = this.space;
    const { z, terms } = this;
    const correction = this.#correction;
    this.load(state, inputs, now);
    this.distance = range ? distanceFrom(range, z) : 0;
    const weight = fadeWeight(this.distance, fade) / (terms.length || 1);
    for (let i = 0; i < size; i++) correction[i] = 0;
    for (let k = 0; weight > 0 && k < terms.length; k++) terms[k].addValue(z, correction);
    if (weight > 0) this.layer?.addValue(z, correction);
    for (let i = 0; i < size; i++) {
      let sum = weight * correction[i];
      for (let j = 0; j < z.length; j++) sum += base[i * z.length + j] * z[j];
      state[i] = i < integrators ? state[i] + sum : sum;
    }
  }

  /** ∂s⁺/∂z of the last step, valid up to the column `end`. The array is reused. */
  slope(end: number): Float64Array {
    const { size, base, range, fade } = this.space;
    const { z, terms, distance } = this;
    const slope = this.#slope;
    const weight = fadeWeight(distance, fade) / (terms.length || 1);
    for (let at = 0; at < base.length; at++) slope[at] = base[at];
    if (weight > 0) {
      for (let k = 0; k < terms.length; k++) terms[k].addSlope(slope, weight, end);
      this.layer?.addSlope(slope, weight, end);
    }
    const fading = fadeSlope(distance, fade);
    if (range && fading < 0) {
      const j = furthestColumn(range, z);
      const rate = fading * Math.sign(z[j] - range.center[j]) / range.halfWidths[j];
      for (let i = 0; i < size; i++) {
        slope[i * z.length + j] += rate * this.#correction[i] / (terms.length || 1);
      }
    }
    return slope;
  }

  /**
   * Writes F = ∂s⁺/∂s of the last step, with its rows `stride` apart. `slope` is that step's, if it
   * is at hand.
   */
  jacobian(
    out: Float64Array,
    stride: number,
    slope: Float64Array = this.slope(this.#inputColumn),
  ): void {
    const { size, integrators, rotors } = this.space;
    const { z } = this;
    for (let i = 0; i < size; i++) {
      const row = i * z.length;
      for (let j = 0; j < integrators; j++) out[i * stride + j] = i === j ? 1 : 0;
      for (let j = integrators; j < size; j++) {
        out[i * stride + j] = slope[row + 1 + j - integrators];
      }
      for (let k = 0; k < rotors.length; k++) {
        const sine = 1 + size - integrators + 2 * k;
        out[i * stride + rotors[k].index] += rotors[k].radians *
          (slope[row + sine] * z[sine + 1] - slope[row + sine + 1] * z[sine]);
      }
    }
  }
}
