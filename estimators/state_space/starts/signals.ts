// A record as linear starts read it.

import { cos, sin } from "../../../numerics/elementary.ts";
import { columnDeviations, columnMeans } from "../../../numerics/linear/matrix.ts";
import { type Sample, sampleOf } from "../../../numerics/linear/regression.ts";
import type { Series } from "../../validation/series.ts";
import type { Structure } from "../network.ts";

export function rotorsOf(series: Series, integrating: readonly number[]): Structure["rotors"] {
  return series.angles.filter(({ index }) => series.rotating.includes(index)).map((
    { index, period },
  ) => ({
    index: integrating.indexOf(index),
    radians: 2 * Math.PI * series.stateMoments.deviations[index] / period,
  }));
}

/**
 * For each row, in standard deviations: the outputs, the inputs that act after their dead times,
 * and each rotor's sine and cosine.
 */
export function standardRows(
  series: Series,
  { integrating, deadTimes }: Pick<Structure, "integrating" | "deadTimes">,
): Sample {
  const { states, inputs, stateMoments, inputMoments, stretches } = series;
  const outputs = stateMoments.means.length;
  const rotors = rotorsOf(series, integrating);
  const width = outputs + deadTimes.length + 2 * rotors.length;
  const values = new Float64Array(states.length / outputs * width);
  for (const { origin, start, end } of stretches) {
    for (let row = start; row < end; row++) {
      let at = row * width;
      for (let j = 0; j < outputs; j++) {
        values[at++] = (states[row * outputs + j] - stateMoments.means[j]) /
          stateMoments.deviations[j];
      }
      for (let k = 0; k < deadTimes.length; k++) {
        const input = inputs[Math.max(origin, row - deadTimes[k]) * deadTimes.length + k];
        values[at++] = (input - inputMoments.means[k]) / inputMoments.deviations[k];
      }
      for (const { index, radians } of rotors) {
        const angle = radians * values[row * width + integrating[index]];
        values[at++] = sin(angle);
        values[at++] = cos(angle);
      }
    }
  }
  return { values, width };
}

/**
 * With the changes of the integrating outputs in their place, and each column about 0 at `rows`.
 */
export function stationary(
  { values, width }: Sample,
  integrating: readonly number[],
  rows: Int32Array,
): Sample {
  const changed = values.map((value, at) =>
    integrating.includes(at % width) ? value - (values[at - width] ?? value) : value
  );
  const taken = sampleOf(rows.length, width, (k, row) => {
    for (let j = 0; j < width; j++) row[j] = changed[rows[k] * width + j];
  });
  const means = columnMeans(taken.values, width);
  const deviations = columnDeviations(taken.values, width)
    .map((deviation, j) => integrating.includes(j) && deviation > 1e-12 ? deviation : 1);
  return {
    values: changed.map((value, at) => (value - means[at % width]) / deviations[at % width]),
    width,
  };
}
