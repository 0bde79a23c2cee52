import { BLOCK, blockCount } from "../../numerics/blocks.ts";
import { floats } from "../../numerics/memory/scratch.ts";
import type { Gaussian } from "../../numerics/statistics/gaussian.ts";
import type { EmTrainer, LocalFit, Responsibilities } from "../predictors/em_trainer.ts";
import type { LocalPredictor } from "../predictors/local_predictor.ts";
import type { Transitions } from "../transitions.ts";

/** Writes responsibilities as a weight for every transition. */
export function denseWeights(
  { blocks, weights }: Responsibilities,
  dense: Float64Array,
): Float64Array {
  dense.fill(0);
  for (let b = 0; b < blocks.length; b++) {
    const first = blocks[b] * BLOCK;
    const length = Math.min(BLOCK, dense.length - first);
    for (let lane = 0; lane < length; lane++) dense[first + lane] = weights[b * BLOCK + lane];
  }
  return dense;
}

const BATCH = 512;

/** Writes ‖e‖² for the given rows to `out`. */
export type ErrorMeter = (parameters: unknown, rows: Int32Array, out: Float64Array) => void;

export function errorMeter(predictor: LocalPredictor, data: Transitions): ErrorMeter {
  const { dimension, outputs } = data;
  const buffer = new Float64Array(BATCH * (dimension + outputs));
  return (parameters, rows, out) => {
    for (let first = 0; first < rows.length; first += BATCH) {
      const length = Math.min(BATCH, rows.length - first);
      const x = buffer.subarray(0, length * dimension);
      for (let i = 0; i < length; i++) {
        for (let j = 0; j < dimension; j++) {
          x[i * dimension + j] = data.x[rows[first + i] * dimension + j];
        }
      }
      const next = buffer.subarray(x.length, x.length + length * outputs).fill(NaN);
      predictor.predict(parameters, x, next);
      for (let i = 0; i < length; i++) {
        let sum = 0;
        for (let j = 0; j < outputs; j++) {
          const error = next[i * outputs + j] - data.y[rows[first + i] * outputs + j];
          sum += error * error;
        }
        if (Number.isNaN(sum)) {
          throw new Error(
            `predictor "${predictor.name}" gave NaN, or did not write all ${outputs} states of a row`,
          );
        }
        out[first + i] = sum;
      }
    }
  };
}

/** What {@link plainTrainer} gives. */
export interface PlainFit extends LocalFit {
  readonly parameters: unknown;
}

/** The trainer that any predictor has. */
export function plainTrainer(predictor: LocalPredictor, data: Transitions): EmTrainer {
  const weights = floats(data.count);
  const buffer = new Int32Array(blockCount(data.count) * BLOCK);
  const measure = errorMeter(predictor, data);
  return {
    refit(responsibilities: Responsibilities, { center }: Gaussian): PlainFit {
      const parameters = predictor.fit({
        ...data,
        weights: denseWeights(responsibilities, weights),
        center: center.slice(),
      });
      return {
        parameters,
        squaredErrors(blocks: Int32Array, out: Float64Array): void {
          const rows = buffer.subarray(0, blocks.length * BLOCK);
          for (let i = 0; i < rows.length; i++) {
            rows[i] = Math.min(blocks[(i / BLOCK) | 0] * BLOCK + i % BLOCK, data.count - 1);
          }
          measure(parameters, rows, out);
        },
      };
    },
  };
}
