import type { Dictionary } from "../../../model/operators/dictionary.ts";
import { concatenate } from "../../../numerics/linear/matrix.ts";
import type { Sample } from "../../../numerics/linear/regression.ts";
import { arraysOf, type Network, outputCount, shapeOf } from "../network.ts";
import { Lanes } from "./lanes.ts";
import { Simulation } from "./simulation.ts";
import { LANES, type Window } from "./windows.ts";

/** Where a network goes in its windows, at evenly spaced scored rows. */
export interface Track {
  /** Those of the dynamics. */
  readonly regressors: Sample;
  /** The error of each output at the row after, in standard deviations. */
  readonly outputs: Sample;
}

const TRACK_ROWS = 1000;

export function trackOf(
  network: Network,
  windows: readonly Window[],
  dictionary?: Dictionary,
): Track {
  const lanes = new Lanes(network, windows, 0);
  const { floats, at } = lanes;
  const { width } = shapeOf(network, "dynamics");
  const count = outputCount(network);
  const scored = windows.reduce((sum, { length, firstScored }) => sum + length - firstScored, 0);
  const every = Math.ceil(scored / TRACK_ROWS);
  const regressors: number[] = [];
  const outputs: number[] = [];
  const read = (address: number, length: number, lane: number): number[] =>
    Array.from({ length }, (_, j) => floats[address / 4 + LANES * j + lane]);
  let left: number[][] = [];
  let steps = 0;
  new Simulation(lanes, dictionary).run(concatenate(arraysOf(network)), {
    advanced(batch, row) {
      if (row + 1 < batch.firstScored || steps++ % every > 0) return;
      left = batch.windows.map((_, lane) => read(at.regressors, width, lane));
    },
    compared() {
      left.splice(0).forEach((z, lane) => {
        const errors = read(at.errors, 3 * count, lane);
        if (!errors.slice(2 * count).includes(1)) return;
        regressors.push(...z);
        outputs.push(...errors.slice(0, count));
      });
    },
    ended: () => left = [],
  });
  lanes.release();
  return {
    regressors: { values: Float64Array.from(regressors), width },
    outputs: { values: Float64Array.from(outputs), width: count },
  };
}
