// Training at one horizon: the weights of the errors, the prior, and the iterations.

import {
  type Dynamics,
  regressorCount,
  type StateSpace,
} from "../../../model/refined/state_space.ts";
import { sumOfSquares } from "../../../numerics/linear/matrix.ts";
import { median } from "../../../numerics/statistics/descriptive.ts";
import { isDriven, lengthOf, type Series, totalLength } from "../../held_out/series.ts";
import { LevenbergMarquardt, type Prior } from "./levenberg_marquardt.ts";
import { hasLinearForm, packParameters, type Parameters, unpackParameters } from "./parameters.ts";
import { Shooting } from "./shooting.ts";
import type { Track } from "./track.ts";
import { chooseWindows, type Material, type WindowOptions } from "./windows.ts";

export interface DescentOptions extends WindowOptions {
  readonly ridge: number;
  readonly damping: number;
}

/** Errors below this many standard deviations count as noise, so that weights stay finite. */
const LEAST_NOISE = 1e-9;

/** The degrees of freedom of the windows' errors. Fewer would let their variances differ more. */
const TAILS = 8;

/** The prior's precision on each kind of parameter, where that on a nonlinear weight is 1. */
const PRECISION = { linear: 1e-6, gates: 0.01, hidden: 0.01, starts: 0.3 };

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
  readonly #isEmphasised: boolean;

  constructor({ space, observer }: Dynamics, material: Material, options: DescentOptions) {
    const { series, dictionary } = material;
    const parameters = packParameters(space.corrections[0]);
    const { windows, starts } = chooseWindows({ space, observer }, material, options);
    // A free motion's errors differ by orders of magnitude between its wild and its calm stretches.
    this.#isEmphasised = !isDriven(series) && !hasLinearForm(space.corrections[0]);
    const weights = weightsOf(series, observer.noise);
    this.#shooting = new Shooting({ series, space, parameters, windows, weights, dictionary });
    this.optimizer = new LevenbergMarquardt(
      this.#shooting,
      priorOf(parameters, space, options.ridge),
      starts,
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

  /** Weighs each window by the size of its own errors, as if they followed Student's t. */
  #emphasise(): void {
    const { emphasis, problem: { windows, weights, space } } = this.#shooting;
    const squares = new Float64Array(windows.length);
    this.#shooting.squaredError(this.optimizer.starts, Infinity, (_row, _, residuals, window) => {
      squares[window] += sumOfSquares(residuals) / emphasis[window] ** 2;
    });
    const freedom = windows.map((one) => Math.max(1, lengthOf(one) * weights.length - space.size));
    const usual = median(freedom.map((count, k) => squares[k] / count));
    if (!(usual > 0)) return;
    squares.forEach((sum, k) =>
      emphasis[k] = Math.sqrt((freedom[k] + TAILS) / (sum / usual + TAILS))
    );
    this.optimizer.squaredError = squares.reduce((all, sum, k) => all + emphasis[k] ** 2 * sum, 0);
  }

  /**
   * One iteration, and the share of the cost that it gained. The prior weighs as much as the
   * errors' present variance, and more where they are correlated.
   */
  iterate(isAllowed?: () => boolean): number {
    const { optimizer } = this;
    if (this.#isEmphasised && this.#iterations % 2 === 0) this.#emphasise();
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

  /** ρ, as the last iterations measured it. */
  get correlation(): number {
    return (this.#memory - 1) / (this.#memory + 1);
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
