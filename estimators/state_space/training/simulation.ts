// Runs a network through its windows, four at a time.

import type { Dictionary } from "../../../model/operators/dictionary.ts";
import { outputCount } from "../network.ts";
import { DerivedRegressors } from "./derived_regressors.ts";
import { type Batch, type Lanes, QUAD } from "./lanes.ts";
import { LANES } from "./windows.ts";

/** Goes along with a simulation, and is called after each of its stages. */
export interface Follower {
  started?(batch: Batch, index: number): void;
  compared?(batch: Batch, row: number): void;
  corrected?(): void;
  /** The regressors are still those that the step left. */
  advanced?(batch: Batch, row: number): void;
  ended?(): void;
}

/** For each lane of each batch, a sum for each output over its scored rows. */
export interface ErrorSums {
  readonly squares: Float64Array;
  /** Of each error times the one before. */
  readonly products: Float64Array;
}

export class Simulation {
  readonly derived?: DerivedRegressors;

  constructor(readonly lanes: Lanes, dictionary?: Dictionary) {
    const derived = new DerivedRegressors(lanes, dictionary);
    this.derived = derived.isNeeded ? derived : undefined;
  }

  #runBatch(batch: Batch, index: number, follower?: Follower): void {
    const { lanes, derived } = this;
    const { kernels, at, layers, network, rowStride, gain } = lanes;
    const { size, deadTimes: { length: inputs } } = network.structure;
    const outputs = outputCount(network);
    const state = at.regressors + QUAD;
    lanes.fill(at.errors, 3 * outputs, 0);
    lanes.fill(at.sums, 2 * outputs, 0);
    new Int32Array(lanes.floats.buffer, at.alive, LANES).fill(-1);
    lanes.fill(state, size, 0);
    kernels.copyQuads(at.firstRow + QUAD, batch.rows + QUAD * inputs, outputs);
    kernels.addProduct(state, lanes.encoder, at.firstRow, size, 1 + outputs);
    follower?.started?.(batch, index);
    for (let row = 0; row < batch.length; row++) {
      const data = batch.rows + row * rowStride;
      kernels.copyQuads(state + QUAD * size, data, inputs);
      kernels.applyLayer(at.predicted, at.regressors, layers.readout.table);
      kernels.compareOutputs(
        at.errors,
        at.predicted,
        data + QUAD * inputs,
        outputs,
        at.sums,
        at.alive,
      );
      follower?.compared?.(batch, row);
      if (row < batch.shown) {
        kernels.addProduct(state, gain, at.errors + QUAD * outputs, size, outputs);
        follower?.corrected?.();
      }
      derived?.write();
      kernels.applyLayer(at.next, at.regressors, layers.dynamics.table);
      follower?.advanced?.(batch, row);
      kernels.copyQuads(state, at.next, size);
    }
    follower?.ended?.();
  }

  run(values: Float64Array, follower?: Follower): ErrorSums {
    const { lanes } = this;
    const outputs = outputCount(lanes.network);
    const squares = new Float64Array(lanes.batches.length * LANES * outputs);
    const products = squares.slice();
    lanes.load(values);
    lanes.batches.forEach((batch, index) => {
      this.#runBatch(batch, index, follower);
      for (let lane = 0; lane < LANES; lane++) {
        for (let j = 0; j < outputs; j++) {
          const sum = lanes.at.sums / 4 + LANES * j + lane;
          squares[(index * LANES + lane) * outputs + j] = lanes.floats[sum];
          products[(index * LANES + lane) * outputs + j] = lanes.floats[sum + LANES * outputs];
        }
      }
    });
    return { squares, products };
  }
}
