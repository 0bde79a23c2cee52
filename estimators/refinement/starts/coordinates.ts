import {
  inputColumn,
  regressorCount,
  type StateSpace,
} from "../../../model/refined/state_space.ts";
import { blockDiagonal, identity, multiply, toRows } from "../../../numerics/linear/matrix.ts";
import {
  columnsOf,
  type Sample,
  sampleOf,
  whiteningOf,
} from "../../../numerics/linear/regression.ts";
import { spacedRows } from "../../folds.ts";
import type { Series } from "../../held_out/series.ts";
import { changesAlong, regressorsAlong, type Track } from "../training/track.ts";
import { linearMap } from "./stability.ts";

/**
 * How weak a direction may be and still be stretched to variance 1. Inputs get more caution, since
 * the next record may be rougher than this one.
 */
const FLOOR = { state: 1e-3, inputs: 0.05 };

const eye = (n: number): number[][] => toRows(identity(n), n);
const flat = (rows: number[][]): Float64Array => Float64Array.from(rows.flat());

/** Affine maps side by side, sharing their constant. */
function sideBySide(...maps: number[][][]): number[][] {
  const constants = maps.flatMap((map) => map.slice(1).map(([constant]) => constant));
  const slopes = maps.map((map) => map.slice(1).map((row) => row.slice(1)));
  return blockDiagonal([[1]], ...slopes).map((row, i) =>
    i === 0 ? row : row.with(0, constants[i - 1])
  );
}

/**
 * A linear model in the coordinates that whiten its track, with its correction moved into A. E is
 * scaled so that h = 1 is a usual step.
 */
export function whitened(
  space: StateSpace,
  series: Series,
  track: Track,
): { space: StateSpace; track: Track } {
  const { size, integrators, rotors, taps, corrections: [correction] } = space;
  const width = regressorCount(space);
  const rank = correction.directions.length / size;
  const regressors = regressorsAlong(space, series, track);
  const own = whiteningOf(columnsOf(regressors, 0, size - integrators), FLOOR.state);
  const inputs = whiteningOf(
    columnsOf(regressors, inputColumn(space) - 1, width - 1),
    FLOOR.inputs,
  );
  const toNew = sideBySide(eye(integrators + 1), own.forward);
  const toOld = sideBySide(eye(integrators + 1), own.backward);

  const directions = toRows(correction.directions, rank);
  const base = linearMap(space);
  const one = (length: number): number[] => eye(length)[0];
  const newBase = multiply(
    multiply(toNew, [one(width), ...base]),
    sideBySide(own.backward, eye(2 * rotors.length + 1), inputs.backward),
  );

  const { values: states } = sampleOf(track.rows.length, size, (k, state) => {
    for (let i = 0; i < size; i++) {
      state[i] = toNew[i + 1][0];
      for (let j = 0; j < size; j++) state[i] += toNew[i + 1][j + 1] * track.states[k * size + j];
    }
  });
  const newTrack = { ...track, states };
  const changes = changesAlong(newTrack, spacedRows(track.rows.length, 1000));
  const newDirections = multiply(toNew, [Array(rank).fill(0), ...directions]).slice(1);
  const sizes = newDirections[0].map((_, k) =>
    usualAmount(newDirections.map((row) => row[k]), changes)
  );
  return {
    track: newTrack,
    space: {
      ...space,
      base: flat(newBase.slice(1)),
      observation: flat(multiply(toRows(space.observation, size + 1), toOld)),
      inputMap: flat(
        multiply(inputs.forward, [one(taps.length + 1), ...toRows(space.inputMap, taps.length + 1)])
          .slice(1),
      ),
      corrections: [{
        ...correction,
        directions: flat(newDirections.map((row) => row.map((entry, k) => entry * sizes[k]))),
        global: new Float64Array(correction.global.length),
      }],
    },
  };
}

/** The root mean square of the changes along a direction, in multiples of it. */
function usualAmount(direction: readonly number[], { values, width }: Sample): number {
  const length = Math.hypot(...direction);
  let sum = 0;
  for (let at = 0; at < values.length; at += width) {
    sum += direction.reduce((along, entry, i) => along + entry * values[at + i], 0) ** 2;
  }
  return Math.max(Math.sqrt(sum * width / values.length) / length, 1e-6) / length;
}
