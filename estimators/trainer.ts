import { BLOCK } from "../numerics/blocks.ts";
import type { Gaussian } from "../numerics/gaussian.ts";
import type { LocalPredictor } from "./local_predictor.ts";
import type { Transitions } from "./transitions.ts";

/** A cluster's responsibilities: the blocks in which any are above 0, and their values in turn. */
export interface Share {
  readonly blocks: Int32Array;
  readonly weights: Float64Array;
  /** R = Σ r */
  readonly mass: number;
}

/** A local model as EM needs it between iterations. */
export interface Draft {
  /** Writes ‖e‖² for each transition of the listed blocks. */
  squaredErrors(blocks: Int32Array, out: Float64Array): void;
  /** The predictor's full parameters, if fitting the draft gave them. */
  readonly parameters?: unknown;
}

/** Refits local models to one set of transitions, which are in block order. */
export interface Trainer {
  refit(share: Share, region: Gaussian): Draft;
  release?(): void;
}

/** The key under which a predictor can offer a faster trainer than its `fit` and `predict` make. */
export const FAST_TRAINER: unique symbol = Symbol("fast trainer");

export interface FastPredictor<Parameters = unknown> extends LocalPredictor<Parameters> {
  [FAST_TRAINER]?(data: Transitions): Trainer;
}

/** Writes a share as a weight for every transition. */
export function spreadShare({ blocks, weights }: Share, dense: Float64Array): Float64Array {
  dense.fill(0);
  for (let b = 0; b < blocks.length; b++) {
    const first = blocks[b] * BLOCK, length = Math.min(BLOCK, dense.length - first);
    for (let lane = 0; lane < length; lane++) dense[first + lane] = weights[b * BLOCK + lane];
  }
  return dense;
}

const BATCH = 32;

/** The trainer that any predictor has. */
export function plainTrainer(predictor: LocalPredictor, data: Transitions): Trainer {
  const { count, dimension, outputs } = data;
  const weights = new Float64Array(count), rows = new Int32Array(BATCH * BLOCK);
  const x = new Float64Array(rows.length * dimension);
  const predicted = new Float64Array(rows.length * outputs);

  function batchErrors(parameters: unknown, blocks: Int32Array, out: Float64Array): void {
    const length = blocks.length * BLOCK;
    for (let i = 0; i < length; i++) {
      const row = rows[i] = Math.min(blocks[(i / BLOCK) | 0] * BLOCK + i % BLOCK, count - 1);
      for (let j = 0; j < dimension; j++) x[i * dimension + j] = data.x[row * dimension + j];
    }
    const next = predicted.subarray(0, length * outputs).fill(NaN);
    predictor.predict(parameters, x.subarray(0, length * dimension), next);
    for (let i = 0; i < length; i++) {
      let sum = 0;
      for (let j = 0; j < outputs; j++) {
        const error = next[i * outputs + j] - data.y[rows[i] * outputs + j];
        sum += error * error;
      }
      if (Number.isNaN(sum)) {
        throw new Error(
          `predictor "${predictor.name}" gave NaN, or did not write all ${outputs} states of a row`,
        );
      }
      out[i] = sum;
    }
  }

  return {
    refit(share: Share, { center }: Gaussian): Draft {
      spreadShare(share, weights);
      const parameters = predictor.fit({ ...data, weights, center: center.slice() });
      return {
        parameters,
        squaredErrors(blocks: Int32Array, out: Float64Array): void {
          for (let b = 0; b < blocks.length; b += BATCH) {
            batchErrors(parameters, blocks.subarray(b, b + BATCH), out.subarray(b * BLOCK));
          }
        },
      };
    },
  };
}
