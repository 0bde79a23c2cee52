import { bandFrequency } from "../../model/assessment.ts";
import { crossSpectrum } from "../../numerics/frequency/spectra.ts";
import { sampleOf } from "../../numerics/linear/regression.ts";
import { lengthOf, type Series, typicalLength } from "./series.ts";

/** The rows of each stretch that are looked at. This bounds the time. */
const MOST_ROWS = 20_000;

/** So many frequencies stand for a band, so that no single sine falls between them. */
const WITHIN_BAND = [-0.375, -0.125, 0.125, 0.375];

/**
 * For each input, the share of its variance in each band of frequencies, down to one cycle in an
 * episode. All are 0 for an input that changes within no episode.
 */
export function inputPowerOf({ inputs, columns, stretches }: Series): number[][] {
  const { length: width } = columns.inputs;
  const slowest = 1 / Math.min(typicalLength(stretches), MOST_ROWS);
  const bands = [0];
  while (bandFrequency(bands.length) >= slowest) bands.push(bands.length);
  return columns.inputs.map((_, k) => {
    const records = stretches.map((one) =>
      sampleOf(lengthOf(one), 1, (row, out) => out[0] = inputs[(one.start + row) * width + k])
    ).filter(({ values }) => values.some((value) => value !== values[0]));
    if (records.length === 0) return bands.map(() => 0);
    const cut = records.map(({ values }) => ({ values: values.subarray(0, MOST_ROWS), width: 1 }));
    const powers = bands.map((band) =>
      WITHIN_BAND.map((shift) => Math.min(0.5, bandFrequency(band + shift))).reduce(
        (sum, frequency) => sum + frequency * crossSpectrum(cut, frequency).density[0][0].re,
        Number.MIN_VALUE,
      )
    );
    const total = powers.reduce((sum, power) => sum + power);
    return powers.map((power) => Number((power / total).toPrecision(3)));
  });
}
