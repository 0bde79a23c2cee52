import type { Plant } from "./plant.ts";

/** Inputs over a horizon, with the states that they lead to and the slopes along the way. */
export class Plan {
  /** Rows of past inputs, and then the planned ones. */
  readonly inputs: Float64Array;
  /** The plant's own state before each step, and after the last. */
  readonly states: Float64Array;
  readonly slopes: Float64Array[];
  /** Of its own steps. */
  cost = Infinity;
  /** What the states' targets cost in the last step. */
  miss = Infinity;

  /** `depth` is the number of past rows. */
  constructor(readonly plant: Plant, horizon: number, readonly depth: number) {
    const { size, taps, inputs } = plant;
    this.inputs = new Float64Array((depth + horizon) * inputs.length);
    this.states = new Float64Array((horizon + 1) * size);
    this.slopes = Array.from(
      { length: horizon },
      () => new Float64Array(size * (size + taps.length)),
    );
  }

  /**
   * Writes the planner's state before step `k`: the plant's, and then past inputs, newest first.
   */
  stateBefore(k: number, out: Float64Array): void {
    const { depth, plant: { size: n, inputs: { length: m } } } = this;
    for (let i = 0; i < n; i++) out[i] = this.states[k * n + i];
    for (let lag = 0; lag < depth; lag++) {
      for (let a = 0; a < m; a++) out[n + lag * m + a] = this.inputs[(depth + k - 1 - lag) * m + a];
    }
  }
}
