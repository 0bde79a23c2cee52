import type { Plant } from "./plant.ts";

/** Inputs over a horizon, with the states that they lead to and the slopes along the way. */
export class Plan {
  /** Rows of past inputs, and then the planned ones. */
  readonly inputs: Float64Array;
  /** The plant's own state before each step, and after the last. */
  readonly states: Float64Array;
  readonly slopes: Float64Array[];
  cost = Infinity;
  /** The states' part of the last step's cost. */
  miss = Infinity;

  /** `depth` is the number of past rows. */
  constructor({ size, taps, inputs }: Plant, horizon: number, depth: number) {
    this.inputs = new Float64Array((depth + horizon) * inputs.length);
    this.states = new Float64Array((horizon + 1) * size);
    this.slopes = Array.from(
      { length: horizon },
      () => new Float64Array(size * (size + taps.length)),
    );
  }
}
