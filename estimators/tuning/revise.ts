// Moves θ from its old values only as far as new rows ask. Each of θ's entries has either stayed,
// or changed by an amount of its own, and the evidence decides (Tipping and Faul, 2003).

import { log } from "../../numerics/elementary.ts";
import { dot, multiplyTransposed } from "../../numerics/linear/matrix.ts";
import { portion, type Work } from "../../support/work.ts";
import { descend, type Unknown } from "./descend.ts";
import { errorsOf, pullCovariance, symmetricInverse } from "./standard_errors.ts";
import { normalEquations, type Sweep } from "./sweep.ts";
import type { Estimate, Rows, Tunable } from "./tunable.ts";

export interface Revising {
  /** Each has a size, which is that of a large change. */
  readonly unknowns: readonly Unknown[];
  /** The covariance of the old values' errors, if it is known. */
  readonly known?: Float64Array;
}

export interface Revision {
  readonly values: Float64Array;
  readonly covariance: Float64Array;
  /** The places that have changed. There is at least one. */
  readonly changed: readonly number[];
}

/** As shares of a large change: the one that stands for none, and what each may change at first. */
const CHANGE = { none: 1e-7, first: 0.3 };

/** The logarithm of the odds against a change of one entry. */
const RELUCTANCE = 2;

const ROUNDS = 2;
const DESCENT = { iterations: 6, tolerance: 0.3, damping: 1e-8 };

/** `changes` are variances. */
function precisionFor({ unknowns, known }: Revising, changes: readonly number[]): Float64Array {
  const n = unknowns.length;
  const covariance = known?.slice() ?? new Float64Array(n * n);
  unknowns.forEach(({ size }, k) =>
    covariance[k * (n + 1)] += changes[k] + (CHANGE.none * size) ** 2
  );
  return symmetricInverse(covariance);
}

/** How many times more the noise pulls at θ than white noise of its size would. */
function inflationOf(sweep: Sweep, curvature: Float64Array, precision: Float64Array): number {
  const posterior = symmetricInverse(curvature.map((entry, at) => entry + precision[at]));
  return Math.max(1, dot(posterior, pullCovariance(sweep)) / dot(posterior, curvature) || 1);
}

/** The squares as a quadratic function of θ about its old values. */
interface Quadratic {
  readonly curvature: Float64Array;
  readonly pull: Float64Array;
}

/**
 * The best variance for one entry's change while the others stay, and what the evidence gains by
 * it.
 */
function bestMove(
  revising: Revising,
  changes: readonly number[],
  { curvature, pull }: Quadratic,
): { changes: number[]; gain: number } {
  const n = changes.length;
  const precision = precisionFor(revising, changes);
  const posterior = symmetricInverse(curvature.map((entry, at) => entry + precision[at]));
  const shifts = new Float64Array(n * n);
  multiplyTransposed(curvature, posterior, n, shifts);
  const moves = changes.map((now, k) => {
    const [row, shift] = [curvature, shifts].map((matrix) => matrix.subarray(k * n, (k + 1) * n));
    // What the rows can tell of this entry, and what they say, with its own change taken out.
    const left = row[k] - dot(shift, row);
    const sharpness = left / (1 - now * left);
    const push = (pull[k] - dot(shift, pull)) / (1 - now * left);
    const evidenceOf = (variance: number): number =>
      variance > 0
        ? (push ** 2 / (1 / variance + sharpness) - log(1 + variance * sharpness)) / 2 - RELUCTANCE
        : 0;
    const best = Math.min((push ** 2 - sharpness) / sharpness ** 2, revising.unknowns[k].size ** 2);
    const variance = evidenceOf(best) > 0 ? best : 0;
    return {
      changes: changes.with(k, variance),
      gain: evidenceOf(variance) - evidenceOf(now) || 0,
    };
  });
  return moves.reduce((best, move) => move.gain > best.gain ? move : best);
}

const MOVES = { most: 40, leastGain: 0.05 };

function likeliestChanges(revising: Revising, squares: Quadratic): number[] {
  let changes = revising.unknowns.map(() => 0);
  for (let k = 0; k < MOVES.most; k++) {
    const move = bestMove(revising, changes, squares);
    if (move.gain < MOVES.leastGain) break;
    changes = move.changes;
  }
  return changes;
}

/** `start` has the old values. Undefined if nothing has changed, or the model overflows. */
export function* revise(
  plant: Tunable,
  rows: Rows,
  start: Estimate,
  revising: Revising,
): Work<Revision | undefined> {
  const { values: mean, values: { length: n } } = start;
  const { unknowns } = revising;
  // At first all may change, since what has changed would otherwise pass for slow noise.
  let changes = unknowns.map(({ size }) => (CHANGE.first * size) ** 2);
  let inflation = 1;
  let estimate = start;
  for (let round = 0; changes.some((change) => change > 0); round++) {
    const precision = precisionFor(revising, changes).map((own) => inflation * own);
    const sweep = yield* portion(
      descend(plant, rows, estimate, { ...DESCENT, unknowns, prior: { mean, precision } }),
      round / (ROUNDS + 1),
      (round + 1) / (ROUNDS + 1),
    );
    if (!sweep) return;
    estimate = sweep.next;
    if (round === ROUNDS) {
      const { covariance } = errorsOf(sweep, precision, inflation);
      const changed = [...changes.keys()].filter((k) => changes[k] > 0);
      return { values: estimate.values, covariance, changed };
    }
    const { curvature, pull } = normalEquations(sweep);
    const moved = new Float64Array(n);
    multiplyTransposed(estimate.values.map((value, k) => value - mean[k]), curvature, n, moved);
    inflation = inflationOf(sweep, curvature, precision);
    changes = likeliestChanges(revising, {
      curvature: curvature.map((entry) => entry / inflation),
      pull: pull.map((entry, k) => (entry + moved[k]) / inflation),
    });
  }
}
