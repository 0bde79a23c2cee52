import { factorize, solve } from "./least_squares.ts";
import { columnDeviations, columnMeans } from "./matrix.ts";
import { svd } from "./svd.ts";

/** Rows of numbers, flat. */
export interface Sample {
  readonly values: Float64Array;
  readonly width: number;
}

export function sampleOf(
  count: number,
  width: number,
  write: (i: number, row: Float64Array) => void,
): Sample {
  const values = new Float64Array(count * width);
  for (let i = 0; i < count; i++) write(i, values.subarray(i * width, (i + 1) * width));
  return { values, width };
}

export function columnsOf({ values, width }: Sample, from: number, to: number): Sample {
  return sampleOf(
    values.length / width || 0,
    to - from,
    (i, row) => row.set(values.subarray(i * width + from, i * width + to)),
  );
}

function meansOf({ values, width }: Sample): Float64Array {
  return width > 0 ? columnMeans(values, width) : new Float64Array();
}

/** The least and the greatest value in each column. */
export function boundsOf({ values, width }: Sample): { low: Float64Array; high: Float64Array } {
  const low = values.slice(0, width);
  const high = low.slice();
  for (let at = 0; at < values.length; at += width) {
    for (let j = 0; j < width; j++) {
      if (values[at + j] < low[j]) low[j] = values[at + j];
      if (values[at + j] > high[j]) high[j] = values[at + j];
    }
  }
  return { low, high };
}

/** A square matrix, row by row. */
export function covarianceOf(sample: Sample): Float64Array {
  const { values, width } = sample;
  const means = meansOf(sample);
  const sums = new Float64Array(width * width);
  for (let at = 0; at < values.length; at += width) {
    for (let i = 0; i < width; i++) {
      const offset = values[at + i] - means[i];
      for (let j = 0; j < width; j++) sums[i * width + j] += offset * (values[at + j] - means[j]);
    }
  }
  return sums.map((sum) => sum * width / values.length);
}

export interface AffineFit {
  /** For each target: a constant, and then a coefficient for each feature. */
  readonly coefficients: Float64Array;
  readonly residuals: Sample;
}

function residualsOf(
  { values: features, width: n }: Sample,
  { values: targets, width }: Sample,
  coefficients: Float64Array,
): Sample {
  const values = new Float64Array(targets.length);
  let at = 0;
  for (let row = 0; at < values.length; row += n) {
    for (let own = 0; own < coefficients.length; own += n + 1, at++) {
      let left = targets[at];
      for (let j = 0; j < n; j++) left -= coefficients[own + j + 1] * features[row + j];
      values[at] = left - coefficients[own];
    }
  }
  return { values, width };
}

/** Least squares with a constant. `ridge` is relative to each feature's sum of squares. */
export function fitAffine(features: Sample, targets: Sample, ridge: number): AffineFit {
  const count = targets.values.length / targets.width;
  const n = features.width;
  const means = meansOf(features);
  const targetMeans = meansOf(targets);
  const scales = means.length > 0
    ? columnDeviations(features.values, n).map((scale, j) =>
      scale > 1e-14 * Math.abs(means[j]) ? scale : Infinity
    )
    : means;
  const slopes = n === 0 ? means : solve(factorize({
    weights: new Float64Array(count + n).fill(1),
    features: n,
    targets: targets.width,
    write(i, row) {
      if (i >= count) return void (row.fill(0)[i - count] = Math.sqrt(ridge * count));
      for (let j = 0; j < n; j++) row[j] = (features.values[i * n + j] - means[j]) / scales[j];
      for (let k = 0; k < targets.width; k++) {
        row[n + k] = targets.values[i * targets.width + k] - targetMeans[k];
      }
    },
  }));
  const { values: coefficients } = sampleOf(targets.width, n + 1, (k, row) => {
    row[0] = targetMeans[k];
    for (let j = 0; j < n; j++) row[0] -= means[j] * (row[j + 1] = slopes[k * n + j] / scales[j]);
  });
  return { coefficients, residuals: residualsOf(features, targets, coefficients) };
}

/** Affine maps of (1, x), as square matrices whose first row keeps the 1. */
export interface Whitening {
  readonly forward: number[][];
  readonly backward: number[][];
}

/**
 * To principal components of variance 1, the largest first. No direction is stretched more than
 * 1/`floor` times as much as the first.
 */
export function whiteningOf(sample: Sample, floor: number): Whitening {
  const one = [1, ...Array<number>(sample.width).fill(0)];
  if (sample.width === 0) return { forward: [one], backward: [one] };
  const means = meansOf(sample);
  const { u, values } = svd(covarianceOf(sample), sample.width);
  const scales = values.map((variance) =>
    Math.sqrt(Math.max(variance, floor * floor * values[0])) || 1
  );
  const components = scales.map((scale, k) => {
    const row = u.map((entries) => entries[k] / scale);
    return [-row.reduce((sum, entry, j) => sum + entry * means[j], 0), ...row];
  });
  return {
    forward: [one, ...components],
    backward: [
      one,
      ...u.map((entries, j) => [means[j], ...entries.map((entry, k) => entry * scales[k])]),
    ],
  };
}
