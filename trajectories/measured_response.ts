// The frequency response as the data itself shows it, with no model (Bendat and Piersol, 1971).

import { interpolated, type Series } from "../estimators/validation/series.ts";
import { magnitude, solveComplex, times } from "../numerics/frequency/complex.ts";
import { crossSpectrum } from "../numerics/frequency/spectra.ts";
import type { Complex } from "../numerics/linear/eigen.ts";
import { sampleOf } from "../numerics/linear/regression.ts";

export interface MeasuredResponse {
  readonly value: Complex;
  /** Its standard error, as a share of its size. It is large where the input had little power. */
  readonly doubt: number;
}

const LONGEST_HOLE = 16;

/** Keeps inputs that are tied together from making the equations singular. */
const RIDGE = 1e-9;

/** For each frequency in cycles per step, for each of these states, and for each input. */
export function measuredResponses(
  given: Series,
  states: readonly number[],
  frequencies: readonly number[],
): MeasuredResponse[][][] {
  const series = interpolated(given, LONGEST_HOLE);
  const [m, p] = [series.columns.inputs.length, series.columns.states.length];
  const records = series.stretches.map(({ start, end }) =>
    sampleOf(end - start, m + states.length, (k, row) => {
      row.set(series.inputs.subarray((start + k) * m, (start + k + 1) * m));
      states.forEach((j, place) => row[m + place] = series.states[(start + k) * p + j]);
    })
  );
  if (records.length === 0) return [];
  return frequencies.map((frequency) => {
    const { density, segments } = crossSpectrum(records, frequency);
    // Σₖ Gₖ S(uₖ, uᵢ) = S(y, uᵢ) for each input i. Unit vectors on the right give the inverse too.
    const [re, im] = (["re", "im"] as const).map((part) =>
      Array.from({ length: m }, (_, i) =>
        Float64Array.from([
          ...density.map((row, k) => row[i][part] * (k === i ? 1 + RIDGE : 1)),
          ...Array.from({ length: m }, (_, k) => Number(part === "re" && k === i)),
        ]))
    );
    const solution = solveComplex(re, im);
    return states.map((_, j) => {
      const explained = solution.reduce(
        (sum, row, k) => sum + times(row[j], density[k][m + j]).re,
        0,
      );
      const noise = Math.max(0, density[m + j][m + j].re - explained);
      return solution.map((row, k) => ({
        value: row[j],
        doubt: Math.sqrt(noise * row[states.length + k].re / Math.max(0, segments - m)) /
          magnitude(row[j]),
      }));
    });
  });
}
