import type { Modes } from "../model/model_data.ts";
import {
  columnDeviations,
  columnMeans,
  dot,
  sumOfSquares,
  toRows,
} from "../numerics/linear/matrix.ts";
import { type Sample, sampleOf } from "../numerics/linear/regression.ts";
import { svd } from "../numerics/linear/svd.ts";
import { median } from "../numerics/statistics/descriptive.ts";
import { randomStream } from "../numerics/statistics/random.ts";

/** The most modes that `auto` keeps. */
export const MOST_MODES = 24;

const SPARE_DIRECTIONS = 8;
const POWER_ITERATIONS = 4;

/**
 * A column quieter than this share of the median is not scaled up further, since it may be all
 * noise.
 */
const QUIET = 0.3;

/** The leading right singular vectors and their values, by subspace iteration. */
function leadingDirections(
  rows: readonly Float64Array[],
  count: number,
): { directions: Float64Array[]; values: number[] } {
  const { length: width } = rows[0];
  const random = randomStream(0, "modes");
  let directions = Array.from({ length: count }, () => new Float64Array(width).map(random.normal));
  const combine = (weights: readonly number[], vectors: readonly Float64Array[]): Float64Array => {
    const sum = new Float64Array(width);
    vectors.forEach((vector, i) => {
      for (let j = 0; j < width; j++) sum[j] += weights[i] * vector[j];
    });
    return sum;
  };
  const amplitudes = (direction: Float64Array): number[] => rows.map((row) => dot(row, direction));
  for (let iteration = 0; iteration < POWER_ITERATIONS; iteration++) {
    const images = directions.map((direction) => combine(amplitudes(direction), rows));
    const { u } = svd(
      sampleOf(width, count, (j, row) => row.set(images.map((image) => image[j]))).values,
      count,
    );
    directions = directions.map((_, k) => Float64Array.from(u, (row) => row[k]));
  }
  const { values, v } = svd(
    Float64Array.from(rows.flatMap((row) => directions.map((direction) => dot(row, direction)))),
    count,
  );
  return { values, directions: values.map((_, k) => combine(v.map((row) => row[k]), directions)) };
}

/**
 * The modes that stand out. Noise has singular values below σ (√rows + √columns), with σ from what
 * the modes leave, and does not resemble itself from one row to the next.
 */
function countSignals(
  rows: readonly Float64Array[],
  directions: readonly Float64Array[],
  values: readonly number[],
): number {
  const { length: width } = rows[0];
  let left = rows.reduce((sum, row) => sum + sumOfSquares(row), 0);
  const first = values.findIndex((value, k) => {
    left = Math.max(0, left - value * value);
    const noise = Math.sqrt(left / Math.max(1, (rows.length - k - 2) * (width - k - 1)));
    const series = rows.map((row) => dot(row, directions[k]));
    const memory = Math.abs(dot(series.slice(1), series)) / (value * value);
    const standsOut = value > 1.2 * noise * (Math.sqrt(rows.length) + Math.sqrt(width)) ||
      memory > 4 / Math.sqrt(rows.length);
    return !standsOut || value < 1e-7 * values[0];
  });
  return first < 0 ? values.length : Math.max(1, first);
}

/** The leading modes of whole rows. `isEnough` is false if `auto` found more than it may keep. */
export function leadingModes(
  { values, width }: Sample,
  rank: number | "auto",
): { modes: Modes; isEnough: boolean } {
  const count = values.length / width;
  const means = columnMeans(values, width);
  const deviations = columnDeviations(values, width);
  const least = QUIET * median(deviations.filter(Boolean)) || 1;
  const scales = deviations.map((deviation) => Math.max(deviation, least));
  const rows = toRows(values, width).map((row) =>
    means.map((mean, j) => (row[j] - mean) / scales[j])
  );
  const most = rank === "auto"
    ? Math.max(1, Math.min(MOST_MODES, Math.floor((count - 2) / 3)))
    : rank;
  const found = leadingDirections(rows, Math.min(most + SPARE_DIRECTIONS, width, count));
  const needed = rank === "auto" ? countSignals(rows, found.directions, found.values) : rank;
  const kept = found.directions.slice(0, Math.min(needed, most));
  const misses = new Float64Array(width);
  for (const row of rows) {
    const amplitudes = kept.map((direction) => dot(row, direction));
    row.forEach((value, j) =>
      misses[j] += kept.reduce((rest, direction, k) =>
        rest - amplitudes[k] * direction[j], value) ** 2
    );
  }
  return {
    isEnough: needed <= most,
    modes: {
      means,
      shapes: sampleOf(
        width,
        kept.length,
        (j, row) => row.set(kept.map((direction) => direction[j] * scales[j])),
      ).values,
      projection: sampleOf(
        kept.length,
        width,
        (k, row) => row.set(kept[k].map((entry, j) => entry / scales[j])),
      ).values,
      remainder: misses.map((sum, j) => scales[j] * Math.sqrt(sum / count)),
    },
  };
}
