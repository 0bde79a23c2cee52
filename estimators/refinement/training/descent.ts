// Training at one horizon: the windows, their starts, the prior, and the iterations.

import { LOST_DEVIATIONS } from "../../../model/divergence.ts";
import { FADE } from "../../../model/fade.ts";
import type { Dictionary } from "../../../model/operators/dictionary.ts";
import { Filter } from "../../../model/refined/filter.ts";
import {
  type Dynamics,
  regressorCount,
  type StateSpace,
} from "../../../model/refined/state_space.ts";
import { sumOfSquares } from "../../../numerics/linear/matrix.ts";
import { randomStream } from "../../../numerics/statistics/random.ts";
import {
  afterHistory,
  lengthOf,
  type Series,
  type Stretch,
  totalLength,
} from "../../held_out/series.ts";
import { LevenbergMarquardt, type Prior } from "./levenberg_marquardt.ts";
import { packParameters, type Parameters, unpackParameters } from "./parameters.ts";
import { Shooting } from "./shooting.ts";
import type { Track } from "./track.ts";

export interface Material {
  readonly series: Series;
  readonly training: readonly Stretch[];
  /** The rows that the model needs before the one that it starts from. */
  readonly delays: number;
  readonly dictionary?: Dictionary;
}

export interface DescentOptions {
  /** The most rows in a window. */
  readonly horizon: number;
  /** The most rows in all windows. */
  readonly rows: number;
  readonly ridge: number;
  readonly damping: number;
  /** Decides which windows are taken. */
  readonly seed: number;
}

/** The rows that the filter follows to guess a window's start. */
const RUN_IN = 24;

/** Errors below this many standard deviations count as noise, so that weights stay finite. */
const LEAST_NOISE = 1e-9;

/** The prior's precision on each kind of parameter, where that on a nonlinear weight is 1. */
const PRECISION = { linear: 1e-6, gates: 0.01, hidden: 0.01, starts: 0.3 };

function windowsOf(
  { training, delays }: Material,
  { horizon, rows, seed }: DescentOptions,
): Stretch[] {
  const all = afterHistory(training, delays).flatMap((stretch) => {
    const count = Math.ceil(lengthOf(stretch) / horizon);
    const edge = (k: number): number => stretch.start + Math.floor(k * lengthOf(stretch) / count);
    return Array.from(
      { length: count },
      (_, k) => ({ ...stretch, start: edge(k), end: edge(k + 1) }),
    );
  });
  const count = Math.ceil(all.length * Math.min(1, rows / totalLength(all)));
  const random = randomStream(seed, "windows");
  // One from each run of neighbours: even spacing alone could lock onto a periodic input.
  const edge = (k: number): number => Math.floor(k * all.length / count);
  return Array.from(
    { length: count },
    (_, k) => all[edge(k) + Math.floor(random.uniform() * (edge(k + 1) - edge(k)))],
  );
}

/** Errors count in units of their own size, but no state may outweigh the others by far. */
function weightsOf({ stateMoments: { deviations } }: Series, noise: Float64Array): Float64Array {
  const relative = noise.map((variance, j) => variance / deviations[j] ** 2);
  const typical = relative.reduce((sum, variance) => sum + variance) / relative.length;
  return relative.map((variance, j) =>
    1 / (deviations[j] * Math.sqrt(0.9 * variance + 0.1 * typical))
  );
}

/** The linear part goes nearly free. L and E are drawn to where they started, in units of E. */
function priorOf(
  { values, starts, correction }: Parameters,
  space: StateSpace,
  strength: number,
): Prior {
  const width = regressorCount(space);
  const rank = correction.directions.length / space.size;
  const features = correction.global.length / rank;
  const stepSize = Math.sqrt(sumOfSquares(correction.directions) / rank) || 1;
  const ridge = values.map((_, m) => {
    if (m < starts.locals) return m % features < width ? PRECISION.linear * strength : strength;
    if (m < starts.gates) return strength;
    return strength * (m < starts.linear ? PRECISION.gates : PRECISION.hidden / stepSize ** 2);
  });
  return {
    ridge,
    center: values.map((value, m) => m < starts.linear ? 0 : value),
    scale: values.map((_, m) => m < starts.linear ? 1 : stepSize),
  };
}

/** Trains a model that has one correction. Call `release` when done. */
export class Descent {
  readonly optimizer: LevenbergMarquardt;
  /** How many rows it takes to learn as much as one independent error would teach. */
  #memory = 1;
  #iterations = 0;
  readonly #shooting: Shooting;

  constructor({ space, observer }: Dynamics, material: Material, options: DescentOptions) {
    const { series, delays, dictionary } = material;
    const parameters = packParameters(space.corrections[0]);
    const filter = new Filter({ space, observer }, series.columns, dictionary);
    const windows: Stretch[] = [];
    const starts: number[] = [];
    for (const window of windowsOf(material, options)) {
      filter.run(series, Math.max(window.origin + delays, window.start - RUN_IN), window.start);
      const start = [...filter.state];
      if (!staysNear(filter, series, window)) continue;
      windows.push(window);
      starts.push(...start);
    }
    const weights = weightsOf(series, observer.noise);
    this.#shooting = new Shooting({ series, space, parameters, windows, weights, dictionary });
    this.optimizer = new LevenbergMarquardt(
      this.#shooting,
      priorOf(parameters, space, options.ridge),
      Float64Array.from(starts),
      options.damping,
    );
  }

  /** The rows that are left over once each window has its start. */
  get #freedom(): number {
    const { windows, space, weights } = this.#shooting.problem;
    return Math.max(this.rows - windows.length * space.size / weights.length, this.rows / 10);
  }

  /** (1 + ρ) / (1 − ρ), from the correlation ρ of neighbouring residuals. */
  #measureMemory(): number {
    const { weights, windows } = this.#shooting.problem;
    const previous = new Float64Array(weights.length);
    let changes = 0;
    const squares = this.#shooting.squaredError(
      this.optimizer.starts,
      Infinity,
      (row, _, residuals, window) => {
        for (let j = 0; j < previous.length; j++) {
          if (row > windows[window].start) changes += (residuals[j] - previous[j]) ** 2;
          previous[j] = residuals[j];
        }
      },
    );
    return Math.max(1, Math.min(4 * squares / changes - 1 || 1, this.rows / windows.length / 4));
  }

  /**
   * One iteration, and the share of the cost that it gained. The prior weighs as much as the
   * errors' present variance, and more where they are correlated.
   */
  iterate(isAllowed?: () => boolean): number {
    const { optimizer } = this;
    if (this.#iterations++ % 4 === 1) this.#memory = this.#measureMemory();
    const variance = optimizer.squaredError /
      (this.#freedom * this.#shooting.problem.weights.length);
    // The first guesses of the starts leave errors that say little about the noise.
    const trust = this.#iterations === 1 ? 0.01 : 1;
    optimizer.weigh({
      parameters: trust * variance * this.#memory,
      starts: trust * variance * PRECISION.starts,
    });
    const { cost } = optimizer;
    return optimizer.iterate(isAllowed) ? 1 - optimizer.cost / cost : 0;
  }

  /** Its correction changes with every step. */
  get space(): StateSpace {
    return this.#shooting.transition.space;
  }

  get rows(): number {
    return totalLength(this.#shooting.problem.windows);
  }

  get isUsable(): boolean {
    return this.rows > 0 && Number.isFinite(this.optimizer.cost);
  }

  /** The model as it stands, and its states along the windows. */
  result(): { space: StateSpace; track: Track } {
    const { space, parameters, weights, series } = this.#shooting.problem;
    const rows = new Int32Array(this.rows);
    const states = new Float64Array(rows.length * space.size);
    const squares = new Float64Array(weights.length);
    let count = 0;
    this.#shooting.squaredError(this.optimizer.starts, Infinity, (row, state, residuals) => {
      for (let i = 0; i < state.length; i++) states[count * state.length + i] = state[i];
      for (let j = 0; j < squares.length; j++) squares[j] += residuals[j] * residuals[j];
      rows[count++] = row;
    });
    const noise = squares.map((sum, j) =>
      Math.max(
        sum / this.#freedom / weights[j] ** 2,
        (LEAST_NOISE * series.stateMoments.deviations[j]) ** 2,
      )
    );
    return {
      space: { ...space, corrections: [unpackParameters(parameters)] },
      track: { rows, states, noise },
    };
  }

  release(): void {
    this.#shooting.sensitivities.release();
  }
}

/** A window whose run is lost or leaves the data would steer the first step alone. */
function staysNear(
  { transition, state }: Filter,
  series: Series,
  { start, end }: Stretch,
): boolean {
  const { deviations } = series.stateMoments;
  const isLinear = transition.terms[0].features.values.length === transition.z.length &&
    transition.terms[0].shares.length === 0;
  for (let row = start + 1; row < end; row++) {
    transition.advance(state, series.inputs, row - 1);
    if (transition.distance > FADE.to && !isLinear) return false;
    for (let j = 0; j < deviations.length; j++) {
      const error = transition.output(state, j) - series.states[row * deviations.length + j];
      if (!(Math.abs(error) < LOST_DEVIATIONS * deviations[j])) return false;
    }
  }
  return true;
}
