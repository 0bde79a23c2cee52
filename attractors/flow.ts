import { regionsOf, summaryOf } from "../model/kinds.ts";
import { type Model, sourceOf } from "../model/model.ts";
import { coreLayout } from "../model/model_data.ts";
import { statesOf } from "../model/modes.ts";
import { deviationsOver } from "../model/regions.ts";
import type { Differentiable } from "../model/slopes.ts";
import { turnsFrom } from "../numerics/angles.ts";
import { HeldInputs } from "../analysis/held_inputs.ts";

/** A run has diverged when an output is so many standard deviations from the data. */
const DIVERGED = 1e3;

/** Steps of less than this many usual sizes are a rest. */
const AT_REST = 1e-9;

/** In usual sizes, for a forward difference. */
const SHIFT = 1e-6;

/** What a stretch of a run shows: a row for each step, in standard deviations. */
export interface Trace {
  readonly values: Float64Array;
  readonly width: number;
  readonly length: number;
}

/**
 * A model under held inputs, as a map of its own state. Runs are compared by what they show and not
 * by that state, which may be hidden, and may count the turns of an angle.
 */
export class Flow {
  readonly map: HeldInputs;
  readonly dynamics: Differentiable;
  readonly size: number;
  readonly scales: Float64Array;
  readonly dt: number;
  /** The number of outputs. For wide data, they are the modes' amplitudes. */
  readonly outputs: number;
  /** The length of a row of a trace, in which an angle has its cosine and its sine. */
  readonly width: number;
  /** About how many multiplications a step takes. */
  readonly cost: number;
  /** The steps that it has taken, by which callers bound their work. */
  steps = 0;
  readonly #taps: Float64Array;
  readonly #values: Float64Array;
  readonly #before: Float64Array;
  readonly #shifted: Float64Array;
  readonly #means: Float64Array;
  readonly #deviations: Float64Array;

  constructor(readonly model: Model, readonly inputs: readonly number[]) {
    const map = this.map = new HeldInputs(model);
    map.hold(inputs);
    const { data } = map;
    this.dynamics = map.dynamics;
    this.size = map.dynamics.size;
    this.scales = map.scales;
    this.dt = data.layout.dt;
    this.outputs = coreLayout(data).states.length;
    this.width = this.outputs + data.layout.angles.length;
    const { parameterCount, stepWork = parameterCount } = summaryOf(sourceOf(model));
    this.cost = 200 + 20 * this.size + stepWork;
    this.#taps = Float64Array.from(map.dynamics.taps, ({ input }) => inputs[input]);
    this.#values = new Float64Array(this.outputs);
    this.#before = new Float64Array(this.size);
    this.#shifted = new Float64Array(this.size);
    this.#means = data.scaling.offset;
    const deviations = deviationsOver(regionsOf(data), data.scaling.scale).slice(0, this.outputs);
    // A weak mode's amplitude matters only as much as it shows.
    this.#deviations = Float64Array.from(
      deviations,
      (own) => data.modes ? Math.max(...deviations) : own,
    );
  }

  /** Whether its state is more than the row that it shows. */
  get hasMemory(): boolean {
    return this.size > this.outputs;
  }

  /**
   * Moves the state in place. Gives the length of the step in usual sizes, or NaN if it diverged.
   */
  step(state: Float64Array): number {
    const { size, scales } = this;
    const before = this.#before;
    for (let i = 0; i < size; i++) before[i] = state[i];
    this.dynamics.step(state, this.#taps);
    this.steps++;
    let squares = 0;
    for (let i = 0; i < size; i++) squares += ((state[i] - before[i]) / scales[i]) ** 2;
    return squares < DIVERGED * DIVERGED ? Math.sqrt(squares) : NaN;
  }

  /** Writes the derivatives by the state of the last step, which led to `state`. */
  slopes(state: Float64Array, out: Float64Array): void {
    const { size, scales, dynamics } = this;
    if (!dynamics.hasRoughSlopes) return dynamics.stepSlopes(out, size, false);
    const shifted = this.#shifted;
    for (let j = 0; j < size; j++) {
      shifted.set(this.#before);
      shifted[j] += SHIFT * scales[j];
      dynamics.step(shifted, this.#taps);
      for (let i = 0; i < size; i++) {
        out[i * size + j] = (shifted[i] - state[i]) / (SHIFT * scales[j]);
      }
    }
  }

  /** Writes what a state shows, and gives whether that is within reach of the data. */
  show(state: Float64Array, out: Float64Array, at: number): boolean {
    const values = this.#values;
    const { angles } = this.map.data.layout;
    this.dynamics.output(state, this.#taps, values);
    for (let j = 0; j < values.length; j++) {
      out[at + j] = (values[j] - this.#means[j]) / this.#deviations[j];
    }
    for (let k = 0; k < angles.length; k++) {
      const { index, period } = angles[k];
      const radians = 2 * Math.PI / period;
      const radius = 1 / Math.min(1, radians * this.#deviations[index]);
      out[at + index] = radius * Math.cos(radians * values[index]);
      out[at + values.length + k] = radius * Math.sin(radians * values[index]);
    }
    for (let j = 0; j < this.width; j++) if (!(Math.abs(out[at + j]) < DIVERGED)) return false;
    return true;
  }

  /**
   * Runs the state on for so many steps, or until it diverges or rests. The trace starts with the
   * state as it was. `onStep` is called after each step.
   */
  run(
    state: Float64Array,
    steps: number,
    onStep?: (step: number) => void,
  ): Trace & { ending: "done" | "diverged" | "rest" } {
    const { width } = this;
    const values = new Float64Array(steps * width);
    for (let step = 0; step < steps; step++) {
      const moved = this.show(state, values, step * width) ? this.step(state) : NaN;
      if (!(moved > AT_REST)) {
        return {
          values,
          width,
          length: step + 1,
          ending: Number.isNaN(moved) ? "diverged" : "rest",
        };
      }
      onStep?.(step);
    }
    return { values, width, length: steps, ending: "done" };
  }

  /** The user's states, with each angle in the turn of the data. */
  valuesOf(state: Float64Array): number[] {
    const { modes } = this.map.data;
    this.dynamics.output(state, this.#taps, this.#values);
    const output = modes ? statesOf(modes, this.#values) : [...this.#values];
    for (const { index, period, center, start } of this.map.data.layout.angles) {
      output[index] -= turnsFrom(
        start === undefined ? center : start + period / 2,
        output[index],
        period,
      );
    }
    return output;
  }
}
