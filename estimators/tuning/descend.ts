// Moves θ to the least sum of squared surprises, at one window.

import { dot, multiplyTransposed, sumOfSquares } from "../../numerics/linear/matrix.ts";
import { cholesky, choleskySolve } from "../../numerics/linear/triangular.ts";
import {
  minimize,
  type Objective,
  type Step,
} from "../../numerics/optimize/levenberg_marquardt.ts";
import { mean } from "../../numerics/statistics/descriptive.ts";
import type { Work } from "../../support/work.ts";
import { normalEquations, squaresAt, type Sweep, sweepOf } from "./sweep.ts";
import type { Estimate, Rows, Tunable } from "./tunable.ts";

/** What is known of one of θ's entries beforehand. */
export interface Unknown {
  /** How large it is expected to be, or 0 if that is not known. */
  readonly size: number;
  readonly low?: number;
  readonly high?: number;
}

/** Adds (θ − mean)ᵀ precision (θ − mean) to the squares. */
export interface Prior {
  readonly mean: Float64Array;
  readonly precision: Float64Array;
}

export interface Descending {
  readonly unknowns: readonly Unknown[];
  readonly prior?: Prior;
  readonly iterations: number;
  /** The fall in half the squares that counts as none. A standard error's move is worth ½. */
  readonly tolerance: number;
  /** The first damping, as a share of the mean curvature. */
  readonly damping: number;
}

/**
 * A step goes at most this share of the way to a bound, until it is within `near` of its size. A
 * rate that jumps to 0 can cut a hidden state off for good.
 */
const TO_BOUND = { share: 0.9, near: 1e-3 };

function priorPull({ mean, precision }: Prior, point: Float64Array): Float64Array {
  const pull = new Float64Array(point.length);
  multiplyTransposed(mean.map((value, k) => value - point[k]), precision, point.length, pull);
  return pull;
}

class Surprises implements Objective {
  #sweep?: Sweep;
  #curvature: Float64Array = new Float64Array();
  #pull: Float64Array = new Float64Array();
  /** Steps are damped in these units. */
  #sizes: number[] = [];
  /** Each sweep has gains of its own. This joins its cost to that of the one before. */
  #offset = 0;
  #lastCost = 0;

  constructor(
    readonly plant: Tunable,
    readonly rows: Rows,
    public estimate: Estimate,
    readonly options: Descending,
  ) {}

  #costOf(squares: number, point: Float64Array): number {
    const { prior } = this.options;
    const gap = prior?.mean.map((value, k) => value - point[k]);
    return (squares + (prior ? dot(gap!, priorPull(prior, point)) : 0)) / 2;
  }

  cost(point: Float64Array): number {
    if (!this.#sweep) return 0;
    const squares = squaresAt(this.plant, this.rows, this.#sweep, point);
    return this.#lastCost = this.#offset + this.#costOf(squares, point);
  }

  approximate(point: Float64Array): number {
    const { unknowns, prior } = this.options;
    const sweep = this.#sweep = sweepOf(this.plant, this.rows, { ...this.estimate, values: point });
    if (!sweep) return NaN;
    this.estimate = sweep.next;
    this.#offset = this.#lastCost - this.#costOf(sumOfSquares(sweep.residuals), point);
    const { curvature, pull } = normalEquations(sweep);
    const own = (k: number): number => curvature[k * (point.length + 1)];
    // Without a guess, its size is that at which it would explain all that is left.
    this.#sizes = unknowns.map(({ size }, k) =>
      Math.max(Math.abs(point[k]), size / 10 || Math.sqrt(sweep.residuals.length / (own(k) || 1)))
    );
    const pulled = prior && priorPull(prior, point);
    this.#curvature = curvature.map((entry, at) => entry + (prior?.precision[at] ?? 0));
    this.#pull = pull.map((entry, k) => entry + (pulled?.[k] ?? 0));
    return mean(this.#sizes.map((size, k) => own(k) * size * size));
  }

  /** The damped step in which some entries move as given. */
  #solved(damping: number, given: ReadonlyMap<number, number>): Float64Array | undefined {
    const n = this.#pull.length;
    const matrix = this.#curvature.slice();
    const move = this.#pull.slice();
    this.#sizes.forEach((size, k) => matrix[k * (n + 1)] += damping / (size * size));
    for (const [k, amount] of given) {
      for (let i = 0; i < n; i++) {
        move[i] -= matrix[i * n + k] * amount;
        matrix[i * n + k] = matrix[k * n + i] = Number(i === k);
      }
      move[k] = amount;
    }
    if (!cholesky(matrix, n)) return;
    choleskySolve(matrix, n, move);
    return move;
  }

  step(point: Float64Array, damping: number): Step | undefined {
    if (!this.#sweep) return;
    const { unknowns } = this.options;
    const room = (gap: number, k: number): number =>
      Math.abs(gap) > TO_BOUND.near * (unknowns[k].size || this.#sizes[k])
        ? TO_BOUND.share * gap
        : gap;
    const held = new Map<number, number>();
    for (;;) {
      const move = this.#solved(damping, held);
      if (!move) return;
      const allowed = unknowns.map(({ low = -Infinity, high = Infinity }, k) =>
        Math.min(Math.max(move[k], room(low - point[k], k)), room(high - point[k], k))
      );
      const shares = allowed.map((own, k) => held.has(k) || own === move[k] ? 1 : own / move[k]);
      const first = shares.indexOf(Math.min(...shares));
      if (shares[first] < 1) {
        held.set(first, allowed[first]);
        continue;
      }
      const curved = new Float64Array(move.length);
      multiplyTransposed(move, this.#curvature, move.length, curved);
      return {
        point: point.map((value, k) => {
          const { low = -Infinity, high = Infinity } = unknowns[k];
          return Math.min(Math.max(value + move[k], low), high);
        }),
        promised: dot(move, this.#pull) - dot(move, curved) / 2,
      };
    }
  }
}

/** Gives the sweep at the values that it found, or undefined if the model overflows. */
export function* descend(
  plant: Tunable,
  rows: Rows,
  start: Estimate,
  options: Descending,
): Work<Sweep | undefined> {
  const { iterations, tolerance, damping } = options;
  // A new window, or new rows, have another noise and other starts.
  const first = sweepOf(plant, rows, start);
  if (!first) return;
  const objective = new Surprises(plant, rows, first.next, options);
  const { point } = yield* minimize(objective, start.values, {
    iterations,
    damping,
    tolerance: () => tolerance,
  });
  return sweepOf(plant, rows, { ...objective.estimate, values: point }) ??
    sweepOf(plant, rows, objective.estimate) ?? first;
}
