// Spectra by Welch's method, with a segment length for each frequency, so that low frequencies are
// resolved and high ones are averaged.

import { cos, pow, sin } from "../elementary.ts";
import type { Complex } from "../linear/eigen.ts";
import type { Sample } from "../linear/regression.ts";
import { complex, plus, scaled, times } from "./complex.ts";

export interface CrossSpectrum {
  /**
   * Entry (i, j) is the mean of Xᵢ X̄ⱼ. Over the frequencies from 0 to ½, it adds up to half a
   * covariance.
   */
  readonly density: Complex[][];
  /** How many segments were averaged. */
  readonly segments: number;
}

/** A segment holds so many cycles: the most if that leaves enough segments. */
const CYCLES = { least: 2, most: 32 };
const SEGMENTS = { wanted: 12, most: 200 };

/** Each column's transform at one frequency, less its mean and under a Hann window. */
function transformer(frequency: number, length: number): (rows: Sample, at: number) => Complex[] {
  const window = Float64Array.from(
    { length },
    (_, k) => sin(Math.PI * (k + 0.5) / length) ** 2 / Math.sqrt(3 * length / 8),
  );
  const [cosines, sines] = [cos, sin].map((wave) =>
    window.map((weight, k) => weight * wave(-2 * Math.PI * frequency * k))
  );
  return ({ values, width }, start) =>
    Array.from({ length: width }, (_, j) => {
      const first = values[start * width + j];
      let [mean, re, im] = [0, 0, 0];
      for (let k = 0; k < length; k++) mean += (values[(start + k) * width + j] - first) / length;
      for (let k = 0; k < length; k++) {
        const value = values[(start + k) * width + j] - first - mean;
        re += value * cosines[k];
        im += value * sines[k];
      }
      return complex(re, im);
    });
}

/** `frequency` is in cycles per row. The records have the same columns, and no missing value. */
export function crossSpectrum(records: readonly Sample[], frequency: number): CrossSpectrum {
  const [{ width }] = records;
  const lengths = records.map(({ values }) => values.length / width);
  const rows = lengths.reduce((sum, own) => sum + own);
  const length = Math.floor(Math.min(
    lengths.reduce((sum, own) => sum + own * own / rows, 1e-6),
    Math.max(
      CYCLES.least / frequency,
      Math.min(CYCLES.most / frequency, 2 * rows / SEGMENTS.wanted),
    ),
  ));
  const stride = Math.max(length / 2, rows / SEGMENTS.most);
  const transform = transformer(frequency, length);
  const transforms = records.flatMap((record, r) => {
    const room = lengths[r] - length;
    const count = room < 0 ? 0 : 1 + Math.ceil(room / stride);
    return Array.from(
      { length: count },
      (_, k) => transform(record, Math.round(k * room / Math.max(1, count - 1))),
    );
  });
  const meanProduct = (i: number, j: number): Complex =>
    scaled(
      transforms.reduce(
        (sum, own) => plus(sum, times(own[i], complex(own[j].re, -own[j].im))),
        complex(0),
      ),
      1 / transforms.length,
    );
  const columns = [...Array(width).keys()];
  return {
    density: columns.map((i) => columns.map((j) => meanProduct(i, j))),
    segments: transforms.length,
  };
}

/** So many frequencies from one to another, at even ratios. */
export function logSpaced(from: number, to: number, count: number): number[] {
  return Array.from({ length: count }, (_, k) => from * pow(to / from, k / (count - 1)));
}
