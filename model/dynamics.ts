// What forecasts, the filter, linearisation, the controller and export know of a model:
//
//   s⁺ = step(s, u),    y = output(s, u).
//
// y is in the user's units, and s in whatever units suit the kind of model.

import type { Program } from "./program.ts";

/** An input, so many rows before the one that a step leaves. With feedthrough, −1 is a lag too. */
export interface Tap {
  readonly input: number;
  readonly lag: number;
}

/**
 * Writes the derivatives of the last step or output: a row for each of its entries, `stride` apart.
 * A row is by the state, and then if asked by the taps.
 */
export type SlopeWriter = (out: Float64Array, stride: number, byTaps: boolean) => void;

/** It checks nothing. It remembers its last step, so each run needs its own. */
export interface Dynamics {
  /** The length of s. */
  readonly size: number;
  /** The usual size of each entry. A state that is the last rows, newest first, needs none. */
  readonly scales?: Float64Array;
  /** u has a value for each of these. Where inputs are idle, they are renumbered from outside. */
  readonly taps: readonly Tap[];
  /** Whether `output` reads u. Its lags then count from the output's own row. */
  readonly isDirect?: boolean;
  /** If y is an affine function of s alone: for each output, its row over 1 and s. */
  readonly observation?: readonly (readonly number[])[];
  /** Entries of s that stand for a sensor's drift, and how far they move each output in a step. */
  readonly drifts?: { readonly entries: readonly number[]; readonly perStep: readonly number[] };
  /** Moves the first `size` entries of `state` in place. */
  step(state: Float64Array, inputs: Float64Array): void;
  output(state: Float64Array, inputs: Float64Array, out: Float64Array): void;
  /** Without these, derivatives are taken by differences. */
  stepSlopes?: SlopeWriter;
  outputSlopes?: SlopeWriter;
  /** Set if `stepSlopes` are only near the true ones, which is enough to plan or filter by. */
  readonly hasRoughSlopes?: boolean;
  /** Whether the last step started outside the training data. */
  isOutside(): boolean;
  /** Which of the model's regions the last step started in, if it has several. */
  region?(): number;
  /**
   * The multiple of the model's calibration that the last step is expected to err by. Default: 1.
   */
  spread?(): number;
  /** The same for a typical step on the training data. */
  readonly usualSpread?: number;
  /** States that its training data had, if it keeps any. */
  visited?(): Float64Array[];
  /**
   * About how many rounding errors a step makes, in the model's scaled units, if that can be many.
   */
  magnification?(): number;
  /** The same step and output as data, from which C and Python are printed. */
  program(): Program;
}

/** How many rows before the one that it leaves a step reads inputs. */
export function longestLag({ taps }: Pick<Dynamics, "taps">): number {
  return Math.max(0, ...taps.map(({ lag }) => lag));
}

/** For each input, the steps before a step first reads it. */
export function deadTimesOf({ taps }: Pick<Dynamics, "taps">): number[] {
  const deadTimes: number[] = [];
  for (const { input, lag } of taps) {
    deadTimes[input] = Math.min(deadTimes[input] ?? Infinity, Math.max(0, lag));
  }
  return Array.from(deadTimes, (steps) => steps ?? 0);
}

/** Reads u from flat rows of inputs. Before the first row, they were those of that row. */
export class TapReader {
  readonly values: Float64Array;
  readonly #lags: Int32Array;
  readonly #inputs: Int32Array;

  constructor(taps: readonly Tap[], readonly inputCount: number) {
    this.values = new Float64Array(taps.length);
    this.#lags = Int32Array.from(taps, ({ lag }) => lag);
    this.#inputs = Int32Array.from(taps, ({ input }) => input);
  }

  /** For the step that leaves this row, or for an output at it. The array is reused. */
  at(rows: Float64Array, row: number): Float64Array {
    const { values, inputCount } = this;
    for (let t = 0; t < values.length; t++) {
      values[t] = rows[Math.max(0, row - this.#lags[t]) * inputCount + this.#inputs[t]];
    }
    return values;
  }
}
