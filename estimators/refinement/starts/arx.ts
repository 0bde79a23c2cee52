// One-step linear models. Noise in their regressors biases them, above all where the data is
// oversampled. Smoothing every signal alike removes most of it, and keeps any linear relation.

import type { StateSpace } from "../../../model/refined/state_space.ts";
import { blockDiagonal, multiply, toRows } from "../../../numerics/linear/matrix.ts";
import {
  type AffineFit,
  fitAffine,
  type Sample,
  sampleOf,
} from "../../../numerics/linear/regression.ts";
import { rowsWhere, thinned } from "../../folds.ts";
import type { Series, Stretch } from "../../held_out/series.ts";
import { type Structure, tapsOf } from "./structure.ts";

const MOST_ROWS = 3000;

/** The mean of each row and `reach` more on either side. Near a stretch's ends it means nothing. */
function movingAverage(values: Float64Array, width: number, reach: number): Float64Array {
  return values.map((value, at) => {
    let sum = 0;
    for (let k = -reach; k <= reach; k++) sum += values[at + k * width] ?? value;
    return sum / (2 * reach + 1);
  });
}

/** Averaged twice, with the rows left out that this would spoil. */
export function smoothed(series: Series, reach: number): Series {
  if (reach === 0) return series;
  const twice = (key: "states" | "inputs"): Float64Array => {
    const width = series.columns[key].length;
    return movingAverage(movingAverage(series[key], width, reach), width, reach);
  };
  const stretches = series.stretches.map(({ start, end }) => (
    { origin: start + 2 * reach, start: start + 2 * reach, end: end - 2 * reach }
  ));
  return { ...series, states: twice("states"), inputs: twice("inputs"), stretches };
}

/** Evenly spaced pairs of neighbouring rows, each with `delays` rows before it and one after. */
export function steppingRows(stretches: readonly Stretch[], delays: number): Int32Array {
  const usable = new Uint8Array(Math.max(0, stretches.at(-1)?.end ?? 0) + 1);
  for (const { start, end } of stretches) {
    for (let row = start + delays; row < end - 1; row++) usable[row] = 1;
  }
  const all = rowsWhere(usable.length, (row) => usable[row] === 1);
  if (all.length <= MOST_ROWS) return all;
  return Int32Array.from(
    [...thinned(all.filter((row) => usable[row + 1]), MOST_ROWS / 2)].flatMap((
      row,
    ) => [row, row + 1]),
  );
}

/**
 * One entry of the state in the delay form: a standardised output, or its change, some rows ago.
 */
interface Slot {
  readonly output: number;
  readonly lag: number;
  readonly isChange: boolean;
}

/** The integrators come first. Behind them, only their changes are remembered. */
function slotsOf({ order, integrating }: Structure, width: number): Slot[] {
  const remembered = Array.from({ length: order * width }, (_, k) => {
    const output = k % width;
    return { output, lag: Math.floor(k / width), isChange: integrating.includes(output) };
  }).filter(({ lag, isChange }) => !isChange || lag < order - 1);
  return [...integrating.map((output) => ({ output, lag: 0, isChange: false })), ...remembered];
}

export interface Arx extends AffineFit {
  readonly slots: readonly Slot[];
  /** The state at each of the rows. */
  readonly states: Sample;
}

/** Fits each next output, or its change if it integrates, to the regressors z of the delay form. */
export function fitArx(series: Series, structure: Structure, rows: Int32Array): Arx {
  const { states, inputs, columns, angles, stateMoments: { means, deviations }, inputMoments } =
    series;
  const width = means.length;
  const slots = slotsOf(structure, width);
  const taps = tapsOf(structure, series);
  const rotors = angles.filter(({ index }) => series.rotating.includes(index));
  const read = ({ output: j, lag, isChange }: Slot, row: number): number =>
    (states[(row - lag) * width + j] -
      (isChange ? states[(row - lag - 1) * width + j] : means[j])) / deviations[j];
  const own = slots.slice(structure.integrating.length);
  const regressors = sampleOf(rows.length, own.length + 2 * rotors.length + taps.length, (k, z) => {
    let column = 0;
    for (const slot of own) z[column++] = read(slot, rows[k]);
    for (const { index, period } of rotors) {
      const angle = 2 * Math.PI * (states[rows[k] * width + index] - means[index]) / period;
      z[column++] = Math.sin(angle);
      z[column++] = Math.cos(angle);
    }
    for (const { input, lag } of taps) {
      z[column++] =
        (inputs[(rows[k] - lag) * columns.inputs.length + input] - inputMoments.means[input]) /
        inputMoments.deviations[input];
    }
  });
  const next = columns.states.map((_, output) => ({
    output,
    lag: -1,
    isChange: structure.integrating.includes(output),
  }));
  const along = (chosen: readonly Slot[]): Sample =>
    sampleOf(
      rows.length,
      chosen.length,
      (k, row) => chosen.forEach((slot, i) => row[i] = read(slot, rows[k])),
    );
  return { ...fitAffine(regressors, along(next), 1e-14), slots, states: along(slots) };
}

/** The same model as a state space, with a linear correction of zero. */
export function delayForm(
  series: Series,
  structure: Structure,
  { slots, coefficients }: Arx,
): StateSpace {
  const { stateMoments: { means, deviations }, inputMoments } = series;
  const outputs = [...means.keys()];
  const integrators = structure.integrating.length;
  const width = coefficients.length / outputs.length;
  const taps = tapsOf(structure, series);
  // A step's news enters the newest slots, and each older one copies its neighbour.
  const directions = slots.map(({ output, lag }) =>
    outputs.map((j) => Number(j === output && lag === 0))
  );
  const base = multiply(directions, toRows(coefficients, width));
  slots.forEach(({ output, lag }, i) => {
    if (lag === 0) return;
    base[i][
      1 + slots.findLastIndex((slot) => slot.output === output && slot.lag === lag - 1) -
      integrators
    ] = 1;
  });
  const observation = outputs.flatMap((j) => {
    const slot = slots.findIndex(({ output }) => output === j);
    return [means[j], ...slots.map((_, i) => i === slot ? deviations[j] : 0)];
  });
  const standardising = blockDiagonal(
    ...taps.map(({ input }) => [[1 / inputMoments.deviations[input]]]),
  );
  const none = new Float64Array();
  return {
    size: slots.length,
    integrators,
    rotors: series.angles.filter(({ index }) => series.rotating.includes(index)).map((
      { index, period },
    ) => (
      {
        index: structure.integrating.indexOf(index),
        radians: 2 * Math.PI * deviations[index] / period,
      }
    )),
    taps,
    inputMap: Float64Array.from(
      standardising.flatMap((row, t) => [-inputMoments.means[taps[t].input] * row[t], ...row]),
    ),
    base: Float64Array.from(base.flat()),
    observation: Float64Array.from(observation),
    corrections: [{
      linear: none,
      directions: Float64Array.from(directions.flat()),
      reach: width,
      degree: 1,
      global: new Float64Array(coefficients.length),
      gates: none,
      locals: none,
    }],
  };
}
