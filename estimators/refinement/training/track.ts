// What a trained model's simulated states tell: how far they range, and how to find them from data.

import { type Range, rangeBetween } from "../../../model/fade.ts";
import { writeRecent } from "../../../model/refined/filter.ts";
import type { Dynamics, Observer, StateSpace, Tap } from "../../../model/refined/state_space.ts";
import { Transition } from "../../../model/refined/transition.ts";
import { inverseOf } from "../../../numerics/linear/eigen.ts";
import { toRows } from "../../../numerics/linear/matrix.ts";
import {
  boundsOf,
  covarianceOf,
  fitAffine,
  type Sample,
  sampleOf,
} from "../../../numerics/linear/regression.ts";
import { spacedRows } from "../../folds.ts";
import type { Series } from "../../held_out/series.ts";

/** A model's states along some rows. */
export interface Track {
  readonly rows: Int32Array;
  readonly states: Float64Array;
  /** The mean square of each state's errors there. */
  readonly noise: Float64Array;
}

const MOST_ROWS = 1000;

/** The regressors z at the given places of a track, without their leading 1. */
export function regressorsAlong(
  space: StateSpace,
  series: Series,
  track: Track,
  places: Int32Array = spacedRows(track.rows.length, Infinity),
): Sample {
  const transition = new Transition({ ...space, corrections: [] }, series.columns.inputs.length);
  const state = new Float64Array(space.size);
  const width = transition.z.length - 1;
  // With feedthrough, the last row of all has no next input to read.
  const lastRow = series.stretches.at(-1)!.end - 1 +
    Math.min(0, ...space.taps.map(({ lag }) => lag));
  const values = new Float64Array(places.length * width);
  places.forEach((place, k) => {
    for (let i = 0; i < state.length; i++) state[i] = track.states[place * state.length + i];
    transition.load(state, series.inputs, Math.min(track.rows[place], lastRow));
    for (let j = 0; j < width; j++) values[k * width + j] = transition.z[j + 1];
  });
  return { values, width };
}

/** z is whitened, so a narrower side belongs to a direction that the data hardly took. */
const LEAST_HALF_WIDTH = 1;

function rangeOf(regressors: Sample): Range {
  const { center, halfWidths } = rangeBetween(boundsOf(regressors));
  return {
    center: Float64Array.of(1, ...center),
    halfWidths: Float64Array.of(1, ...halfWidths).map((half) => Math.max(half, LEAST_HALF_WIDTH)),
  };
}

/** The user's state that an integrator is. */
export function integratedOutput({ size, observation }: StateSpace, integrator: number): number {
  return observation.filter((_, at) => at % (size + 1) === 1 + integrator).findIndex(Boolean);
}

/** The taps that have acted on the state already, which is all but each input's newest. */
function pastTaps({ taps }: StateSpace): Tap[] {
  return taps.filter(({ input, lag }) =>
    taps.some((other) => other.input === input && other.lag < lag)
  );
}

/**
 * The best linear guess of the state from recent rows. An integrator's level must not enter it,
 * except as its own value. A state that one row gives in full is taken as measured.
 */
function fitEncoder(
  space: StateSpace,
  series: Series,
  track: Track,
  places: Int32Array,
  rows: number,
): Omit<Observer, "disturbance" | "noise"> {
  const { size, observation } = space;
  const { columns } = series;
  const width = columns.states.length;
  const observer = { rows, taps: pastTaps(space) };
  const recent = new Float64Array(1 + rows * width + observer.taps.length);
  const levels = Array.from({ length: space.integrators }, (_, i) => integratedOutput(space, i));
  const unit = (i: number): number => observation[levels[i] * (size + 1) + 1 + i];
  const features = sampleOf(places.length, recent.length - 1, (k, row) => {
    writeRecent(series, track.rows[places[k]], { observer, columns }, recent);
    row.set(recent.subarray(1));
    for (const j of levels) {
      for (let lag = 0; lag < rows; lag++) row[lag * width + j] -= recent[1 + j];
    }
  });
  const targets = sampleOf(places.length, size, (k, row) => {
    row.set(track.states.subarray(places[k] * size, (places[k] + 1) * size));
    levels.forEach((j, i) => row[i] -= series.states[track.rows[places[k]] * width + j] / unit(i));
  });
  const { coefficients: encoder, residuals } = fitAffine(features, targets, 1e-14);
  for (let i = 0; i < size; i++) {
    const at = i * recent.length + 1;
    for (const j of levels) {
      for (let lag = 1; lag < rows; lag++) encoder[at + j] -= encoder[at + lag * width + j];
    }
    if (i < levels.length) encoder[at + levels[i]] += 1 / unit(i);
  }
  const doubt = covarianceOf(residuals);
  return {
    ...observer,
    doubt,
    encoder: size === width ? inverseObservation(space, recent.length) : encoder,
  };
}

function inverseObservation({ size, observation }: StateSpace, length: number): Float64Array {
  const one = [1, ...Array<number>(size).fill(0)];
  const rows = inverseOf([one, ...toRows(observation, size + 1)]).slice(1);
  return sampleOf(size, length, (i, row) => row.set(rows[i])).values;
}

/**
 * The observer's disturbance, scaled so that it moves the outputs `trust` times as far as noise.
 */
export function trusting({ space, observer }: Dynamics, trust: number): Dynamics {
  const { size, observation } = space;
  const { disturbance, noise } = observer;
  const ratio = noise.reduce((sum, variance, j) =>
    sum + disturbance.reduce(
        (moved, entry, at) =>
          moved +
          entry * observation[j * (size + 1) + 1 + at % size] *
            observation[j * (size + 1) + 1 + Math.floor(at / size)],
        0,
      ) / variance, 0) / noise.length;
  const factor = ratio > 0 ? trust * trust / ratio : 0;
  return {
    space,
    observer: { ...observer, disturbance: disturbance.map((entry) => entry * factor) },
  };
}

/** s⁺ − s at the given places, where the track goes on. */
export function changesAlong({ rows, states }: Track, places: Int32Array): Sample {
  const size = states.length / rows.length;
  const linked = places.filter((place) => rows[place + 1] === rows[place] + 1);
  return sampleOf(Math.max(1, linked.length), size, (k, row) => {
    for (let i = 0; k < linked.length && i < size; i++) {
      row[i] = states[(linked[k] + 1) * size + i] - states[linked[k] * size + i];
    }
  });
}

/** Gives a state space its range and its observer, whose disturbance is shaped like its motion. */
export function calibrate(
  space: StateSpace,
  series: Series,
  track: Track,
  order: number,
): Dynamics {
  const places = spacedRows(track.rows.length, MOST_ROWS);
  return {
    space: { ...space, range: rangeOf(regressorsAlong(space, series, track)) },
    observer: {
      ...fitEncoder(space, series, track, places, order),
      disturbance: covarianceOf(changesAlong(track, places)),
      noise: track.noise,
    },
  };
}
