// One run of the filter along the rows, with the derivatives of its surprises by θ.

import { TapReader } from "../../model/dynamics.ts";
import { log, norm } from "../../numerics/elementary.ts";
import { Covariance } from "../../numerics/kalman.ts";
import { columnDeviations, columnMeans } from "../../numerics/linear/matrix.ts";
import type { Sample } from "../../numerics/linear/regression.ts";
import { geometricMean } from "../../numerics/statistics/descriptive.ts";
import { type Series, totalLength } from "../validation/series.ts";
import type { Estimate, Rows, Tunable } from "./tunable.ts";

/**
 * Its arrays have an entry, or a row, for each output at each row. They are 0 where none was
 * measured.
 */
export interface Sweep {
  /** Each surprise, in its own standard deviations. */
  readonly residuals: Float64Array;
  /** The derivatives of the predictions by θ, in the same units. */
  readonly slopes: Sample;
  /** 1 over that standard deviation. */
  readonly weights: Float64Array;
  /** How far a unit of each surprise moved the state. */
  readonly gains: Float64Array;
  /** The states that the spans started from. */
  readonly starts: readonly Float64Array[];
  /** The state at each row. */
  readonly path: Sample;
  /** The rate at which a free run's errors would grow, per row: the largest Lyapunov exponent. */
  readonly growth: number;
  /** The estimate, with the noise, scales and starts that this sweep has shown. */
  readonly next: Estimate;
}

/** In standard deviations. It keeps the filter well conditioned on exact data. */
const LEAST_NOISE = 1e-8;

/** For the same reason, a start is at most so many times as uncertain as a measurement. */
const MOST_DOUBT = 1e4;

/** A state that hardly moves is still uncertain by this share of its level. */
const LEAST_SCALE = 0.03;

/** The outputs' typical noise, in their standard deviations. */
export function noiseLevel({ noise }: Estimate, { stateMoments: { deviations } }: Series): number {
  return geometricMean(Array.from(noise, (variance, j) => Math.sqrt(variance) / deviations[j]));
}

function diagonalOf(scales: Float64Array, factor: number): Float64Array {
  const matrix = new Float64Array(scales.length ** 2);
  scales.forEach((scale, i) => matrix[i * (scales.length + 1)] = (factor * scale) ** 2);
  return matrix;
}

/** out = the left n columns of `slopes` · `carried`, plus the next ones as far as there are any. */
function carry(slopes: Float64Array, n: number, carried: Float64Array, out: Float64Array): void {
  const width = carried.length / n;
  const stride = slopes.length * width / out.length;
  for (let i = 0; i * width < out.length; i++) {
    for (let j = 0; j < width; j++) {
      let sum = n + j < stride ? slopes[i * stride + n + j] : 0;
      for (let k = 0; k < n; k++) sum += slopes[i * stride + k] * carried[k * width + j];
      out[i * width + j] = sum;
    }
  }
}

function scalesAlong({ values, width }: Sample): Float64Array {
  const means = columnMeans(values, width);
  return columnDeviations(values, width).map((deviation, i) =>
    Math.max(deviation, LEAST_SCALE * Math.abs(means[i])) || 1
  );
}

/** Undefined if the model overflows. */
export function sweepOf(plant: Tunable, rows: Rows, estimate: Estimate): Sweep | undefined {
  const { series, series: { states: measured, stateMoments: { deviations } }, spans } = rows;
  const { values, values: { length: count }, window, noise, scales } = estimate;
  const { size: n } = plant;
  const outputs = noise.length;
  const length = totalLength(spans);
  const residuals = new Float64Array(length * outputs);
  const weights = new Float64Array(length * outputs);
  const slopes = new Float64Array(length * outputs * count);
  const gains = new Float64Array(length * outputs * n);
  const path = new Float64Array(length * n);

  const level = noiseLevel(estimate, series);
  const disturbance = diagonalOf(scales, level / window);
  const doubt = diagonalOf(scales, estimate.startError ?? Math.min(1, MOST_DOUBT * level));
  const taps = new TapReader(plant.taps, series.columns.inputs.length);
  const covariance = new Covariance(n);
  const state = new Float64Array(n);
  const predicted = new Float64Array(outputs);
  const stepSlopes = new Float64Array(n * (n + count));
  const outputSlopes = new Float64Array(outputs * (n + count));
  const transition = new Float64Array(n * n);
  const reading = new Float64Array(n);
  // Each row holds an entry's derivatives by θ, its covariance with the start, and a free tangent.
  const width = count + n + 1;
  let carried = new Float64Array(n * width);
  let spare = new Float64Array(n * width);
  const seen = new Float64Array(width);
  const tangent = new Float64Array(n);
  let growth = 0;

  function advance(row: number): void {
    plant.step(state, taps.at(series.inputs, row));
    plant.stepSlopes(stepSlopes);
    for (let i = 0; i < n; i++) {
      for (let k = 0; k < n; k++) transition[i * n + k] = stepSlopes[i * (n + count) + k];
    }
    covariance.predict(transition, disturbance);
    carry(stepSlopes, n, carried, spare);
    [carried, spare] = [spare, carried];
    for (let i = 0; i < n; i++) tangent[i] = carried[(i + 1) * width - 1] / scales[i];
    const stretch = norm(tangent);
    growth += log(stretch);
    for (let i = 1; i <= n; i++) carried[i * width - 1] /= stretch || 1;
  }

  function measure(row: number, j: number, at: number, start: Float64Array): void {
    plant.output(state, taps.at(series.inputs, row), predicted);
    plant.outputSlopes(outputSlopes);
    for (let i = 0; i < n; i++) reading[i] = outputSlopes[j * (n + count) + i];
    for (let k = 0; k < width - 1; k++) {
      seen[k] = k < count ? outputSlopes[j * (n + count) + n + k] : 0;
      for (let i = 0; i < n; i++) seen[k] += reading[i] * carried[i * width + k];
    }
    const surprise = measured[row * outputs + j] - predicted[j];
    const variance = noise[j] + Math.abs(covariance.weighed(reading));
    const weight = weights[at] = 1 / Math.sqrt(variance);
    residuals[at] = weight * surprise;
    for (let k = 0; k < count; k++) slopes[at * count + k] = weight * seen[k];
    for (let i = 0; i < n; i++) {
      const gain = gains[at * n + i] = covariance.gain[i] / variance;
      for (let k = 0; k < width - 1; k++) carried[i * width + k] -= gain * seen[k];
      start[i] += seen[count + i] * surprise / variance;
    }
    covariance.update(state, surprise, variance);
  }

  plant.setValues(values);
  const starts = spans.map(({ start }) => estimate.starts.get(start) ?? plant.stateAt(start));
  const smoothed = new Map(estimate.starts);
  let place = 0;
  for (const [k, { start, end }] of spans.entries()) {
    const own = starts[k].slice();
    smoothed.set(start, own);
    state.set(own);
    covariance.matrix.set(doubt);
    carried.fill(0);
    for (let i = 0; i < n; i++) {
      carried[i * width + count + i] = doubt[i * (n + 1)];
      carried[(i + 1) * width - 1] = scales[i] / Math.sqrt(n);
    }
    for (let row = start; row < end; row++, place++) {
      if (row > start) advance(row - 1);
      for (let j = 0; j < outputs; j++) {
        if (!Number.isNaN(measured[row * outputs + j])) measure(row, j, place * outputs + j, own);
      }
      path.set(state, place * n);
    }
    if (!state.every(Number.isFinite) || !Number.isFinite(norm(own) + norm(seen))) return;
  }

  const found = noise.map((variance, j) => {
    let squares = 0;
    let used = 0;
    for (let at = j; at < residuals.length; at += outputs) {
      squares += residuals[at] * residuals[at];
      // A measurement that the state could follow says less about the noise.
      used += variance * weights[at] * weights[at];
    }
    return Math.max(variance * squares / used || 0, (LEAST_NOISE * deviations[j]) ** 2);
  });
  const along = { values: path, width: n };
  const next = { ...estimate, noise: found, scales: scalesAlong(along), starts: smoothed };
  if (!Number.isFinite(norm(found) + norm(next.scales))) return;
  return {
    residuals,
    slopes: { values: slopes, width: count },
    weights,
    gains,
    starts,
    path: along,
    growth: growth / (length - spans.length),
    next,
  };
}

/** The sum of the squared residuals at other values, under the gains and weights of a sweep. */
export function squaresAt(
  plant: Tunable,
  { series, spans }: Rows,
  { starts, gains, weights }: Sweep,
  values: Float64Array,
): number {
  const { size: n } = plant;
  const outputs = series.columns.states.length;
  const taps = new TapReader(plant.taps, series.columns.inputs.length);
  const state = new Float64Array(n);
  const predicted = new Float64Array(outputs);
  let squares = 0;
  let at = 0;
  plant.setValues(values);
  for (const [k, { start, end }] of spans.entries()) {
    state.set(starts[k]);
    for (let row = start; row < end; row++) {
      if (row > start) plant.step(state, taps.at(series.inputs, row - 1));
      for (let j = 0; j < outputs; j++, at++) {
        if (weights[at] === 0) continue;
        plant.output(state, taps.at(series.inputs, row), predicted);
        const surprise = series.states[row * outputs + j] - predicted[j];
        squares += (weights[at] * surprise) ** 2;
        for (let i = 0; i < n; i++) state[i] += gains[at * n + i] * surprise;
      }
    }
  }
  return squares;
}

/** Where errors grow, a window lasts while they grow by e to this power. */
const E_FOLDINGS = 4;

/** The longest window in which a free run still means something. */
export function reachOf({ growth }: Sweep): number {
  return growth > 0 ? E_FOLDINGS / growth : Infinity;
}

/** Jᵀ J and Jᵀ r, for the slopes J and the residuals r. */
export function normalEquations(
  { slopes: { values, width }, residuals }: Pick<Sweep, "slopes" | "residuals">,
): { curvature: Float64Array; pull: Float64Array } {
  const curvature = new Float64Array(width * width);
  const pull = new Float64Array(width);
  for (let at = 0; at < residuals.length; at++) {
    for (let i = 0; i < width; i++) {
      const slope = values[at * width + i];
      pull[i] += slope * residuals[at];
      for (let j = 0; j <= i; j++) curvature[i * width + j] += slope * values[at * width + j];
    }
  }
  for (let i = 0; i < width; i++) {
    for (let j = 0; j < i; j++) curvature[j * width + i] = curvature[i * width + j];
  }
  return { curvature, pull };
}
