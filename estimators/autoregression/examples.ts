// The regressors of a record's steps.

import type { Regressors } from "../../model/autoregression/autoregression.ts";
import { longestLag, TapReader } from "../../model/dynamics.ts";
import { concatenate, isWhole } from "../../numerics/linear/matrix.ts";
import { rowsWhere, thinned } from "../folds.ts";
import type { Examples } from "../regressions/examples.ts";
import { interpolated, type Series } from "../validation/series.ts";

/** Holes of up to so many rows may be bridged for the memory's sake. */
const LONGEST_HOLE = 8;

/** The rows that a step leaves, of which it and the next were measured, after a whole warm-up. */
function usableRows(
  { states, columns }: Series,
  { stretches }: Series,
  warmUp: number,
): Int32Array {
  const { length: width } = columns.states;
  const isWarm = new Uint8Array(states.length / width);
  for (const { start, end } of stretches) isWarm.fill(1, start + warmUp - 1, end - 1);
  return rowsWhere(
    isWarm.length,
    (row) => isWarm[row] === 1 && isWhole(states, width, row) && isWhole(states, width, row + 1),
  );
}

/**
 * A bridged hole is wrong by far more than clean data is, so it is kept only where it gains much.
 */
function withoutHoles(series: Series, warmUp: number): { filled: Series; rows: Int32Array } {
  const [exact, bridged] = [0, LONGEST_HOLE].map((hole) => {
    const filled = interpolated(series, hole);
    return { filled, rows: usableRows(series, filled, warmUp) };
  });
  return 2 * exact.rows.length >= bridged.rows.length ? exact : bridged;
}

export interface RecordExamples extends Examples {
  /** The row that each leaves. */
  readonly rows: Int32Array;
}

export function examplesOf(
  series: Series,
  regressors: Regressors,
  { warmUp, mostRows }: { warmUp: number; mostRows: number },
): RecordExamples {
  const { outputs, values: { length: dimension }, scaling: { offset, scale } } = regressors;
  const { filled: { states, inputs, stretches }, rows: usable } = withoutHoles(series, warmUp);
  const rows = thinned(usable, mostRows);
  const x = new Float64Array(rows.length * dimension);
  const y = new Float64Array(rows.length * outputs);
  const taps = new TapReader(regressors.taps, series.columns.inputs.length);
  const state = new Float64Array(regressors.size);
  let taken = 0;
  for (const { start, end } of stretches) {
    const first = start + longestLag(regressors);
    for (let row = first; row < end && taken < rows.length; row++) {
      for (let j = 0; j < outputs; j++) state[j] = states[row * outputs + j];
      if (row === first) regressors.settle(state, taps.at(inputs, row));
      const values = regressors.read(state, taps.at(inputs, row));
      regressors.remember(values, state);
      if (row !== rows[taken]) continue;
      x.set(values, taken * dimension);
      for (let j = 0; j < outputs; j++) {
        y[taken * outputs + j] = (states[(row + 1) * outputs + j] - offset[j]) / scale[j];
      }
      taken++;
    }
  }
  return { x, y, dimension, outputs, rows, weights: new Float64Array(rows.length).fill(1) };
}

/** Each example, and the same with the sign of every signal reversed in the user's units. */
export function withMirrorImages(examples: Examples, regressors: Regressors): Examples {
  const { x, y, weights, dimension, outputs } = examples;
  const { size, taps } = regressors;
  const state = new Float64Array(size);
  const inputs = new Float64Array(taps.length);
  regressors.settle(state, inputs);
  const zero = regressors.read(state, inputs);
  return {
    dimension,
    outputs,
    x: concatenate([x, x.map((value, at) => 2 * zero[at % dimension] - value)]),
    y: concatenate([y, y.map((value, at) => 2 * zero[at % outputs] - value)]),
    weights: concatenate([weights, weights]),
  };
}
