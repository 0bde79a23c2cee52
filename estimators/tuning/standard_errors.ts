// How far θ may be off. Residuals that are alike from row to row say less than their number
// suggests, so the covariance is the sandwich (Jᵀ J)⁻¹ Jᵀ Σ J (Jᵀ J)⁻¹, with an autoregression for
// Σ.

import { log } from "../../numerics/elementary.ts";
import { identity, multiplyTransposed, toRows } from "../../numerics/linear/matrix.ts";
import { svd } from "../../numerics/linear/svd.ts";
import { cholesky, choleskySolve } from "../../numerics/linear/triangular.ts";
import { normalEquations, type Sweep } from "./sweep.ts";

/** The longest autoregression, in all and as a share of the rows. */
const ORDER = { most: 40, share: 0.1 };

/**
 * Its coefficients by the recursion of Levinson and Durbin, of the order that Akaike's rule picks.
 */
function autoregressionOf(values: Float64Array): number[] {
  const { length } = values;
  const products = Array.from(
    { length: 1 + Math.min(ORDER.most, Math.floor(ORDER.share * length)) },
    (_, lag) => values.reduce((sum, value, t) => sum + (t < lag ? 0 : value * values[t - lag]), 0),
  );
  let coefficients: number[] = [];
  let left = products[0];
  let best = { coefficients, loss: length * log(left) };
  for (let order = 1; order < products.length && left > 0; order++) {
    const partial = coefficients.reduce(
      (rest, own, k) => rest - own * products[order - 1 - k],
      products[order],
    ) / left;
    coefficients = [...coefficients.map((own, k, all) => own - partial * all.at(-1 - k)!), partial];
    left *= 1 - partial * partial;
    const loss = length * log(left) + 2 * order;
    if (loss < best.loss) best = { coefficients, loss };
  }
  return best.coefficients;
}

/** Jᵀ Σ J: the covariance of the pull that noise alone has on θ. */
export function pullCovariance({ residuals, slopes, weights, next }: Sweep): Float64Array {
  const outputs = next.noise.length;
  const { width } = slopes;
  const length = residuals.length / outputs;
  const shocks = residuals.slice();
  // What a unit shock at each row pulls, through all the rows that it echoes in.
  const echoes = slopes.values.slice();
  for (let j = 0; j < outputs; j++) {
    const coefficients = autoregressionOf(residuals.filter((_, at) => at % outputs === j));
    for (let at = (length - 1) * outputs + j; at >= 0; at -= outputs) {
      coefficients.forEach((own, lag) => {
        const gap = (lag + 1) * outputs;
        if (at >= gap) shocks[at] -= own * residuals[at - gap];
        if (at + gap >= shocks.length) return;
        for (let k = 0; k < width; k++) {
          echoes[at * width + k] += own * echoes[(at + gap) * width + k];
        }
      });
    }
  }
  const measured = Array.from(
    next.noise,
    (_, j) =>
      weights.reduce((sum, weight, at) => sum + Number(at % outputs === j && weight > 0), 0),
  );
  const freedom = Math.max(0.1, 1 - width / measured.reduce((sum, own) => sum + own));
  const together = new Float64Array(outputs * outputs).map((_, at) => {
    const [i, j] = [Math.floor(at / outputs), at % outputs];
    let sum = 0;
    for (let t = 0; t < length; t++) sum += shocks[t * outputs + i] * shocks[t * outputs + j];
    return sum / Math.sqrt(measured[i] * measured[j] || 1) / freedom;
  });
  const covariance = new Float64Array(width * width);
  const mixed = new Float64Array(width);
  for (let at = 0; at < shocks.length; at++) {
    const j = at % outputs;
    mixed.fill(0);
    for (let i = 0; i < outputs; i++) {
      for (let k = 0; k < width; k++) {
        mixed[k] += together[j * outputs + i] * echoes[(at - j + i) * width + k];
      }
    }
    for (let i = 0; i < width; i++) {
      for (let k = 0; k < width; k++) {
        covariance[i * width + k] += echoes[at * width + i] * mixed[k];
      }
    }
  }
  return covariance;
}

/** Each diagonal entry is enlarged by this share, so that a singular matrix has an inverse. */
const RIDGE = 1e-12;

/** Of a symmetric matrix with a positive diagonal, whatever the units of its rows. */
export function symmetricInverse(matrix: Float64Array): Float64Array {
  const n = Math.round(Math.sqrt(matrix.length));
  for (let ridge = RIDGE; ridge < 1e3; ridge *= 10) {
    const lower = matrix.map((entry, at) => at % (n + 1) === 0 ? entry * (1 + ridge) : entry);
    if (!cholesky(lower, n)) continue;
    const inverse = identity(n);
    choleskySolve(lower, n, inverse);
    return inverse;
  }
  throw new Error("expected a positive definite matrix");
}

/** A parameter that the data says nothing about gets an error of so many times its size. */
const UNKNOWN = 1000;

/** The precision of a prior that says next to nothing. */
export function vaguePrecision(sizes: readonly number[]): Float64Array {
  return identity(sizes.length).map((one, at) => one / (UNKNOWN * sizes[at % sizes.length]) ** 2);
}

/**
 * A parameter is tangled if the others enlarge its variance this much, and it is then poorly known.
 */
const TANGLED = { inflation: 1e3, error: 0.25, sureInflation: 1e9, correlation: 0.7 };

export interface Errors {
  readonly covariance: Float64Array;
  /** Groups of places. A group of one has no effect on the data at all. */
  readonly inseparable: number[][];
}

function inseparableOf(
  values: Float64Array,
  { curvature, inverse, covariance }: Record<"curvature" | "inverse" | "covariance", number[][]>,
): number[][] {
  const places = [...values.keys()];
  const correlation = (i: number, j: number): number =>
    Math.abs(inverse[i][j]) / Math.sqrt(inverse[i][i] * inverse[j][j]);
  let groups: number[][] = [];
  for (const k of places) {
    const inflation = inverse[k][k] * curvature[k][k];
    const isPoor = Math.sqrt(covariance[k][k]) > TANGLED.error * Math.abs(values[k]);
    if (inflation < 0.5) groups.push([k]);
    if (inflation < (isPoor ? TANGLED.inflation : TANGLED.sureInflation)) continue;
    const closest = Math.max(...places.map((j) => j === k ? 0 : correlation(k, j)));
    const own = places.filter((j) => correlation(k, j) >= Math.min(TANGLED.correlation, closest));
    const touching = groups.filter((group) => group.some((j) => own.includes(j)));
    const joined = places.filter((j) => [own, ...touching].some((group) => group.includes(j)));
    groups = [...groups.filter((group) => !touching.includes(group)), joined];
  }
  return groups;
}

/**
 * `precision` is that of the prior under which θ was fitted. It had been multiplied by `inflation`.
 */
export function errorsOf(sweep: Sweep, precision: Float64Array, inflation: number = 1): Errors {
  const { values, values: { length: n } } = sweep.next;
  const { curvature } = normalEquations(sweep);
  const inverse = symmetricInverse(curvature.map((entry, at) => entry + precision[at]));
  // The ridge stands for what is not known, like the prior.
  const middle = pullCovariance(sweep).map((entry, at) =>
    entry + inflation * precision[at] + (at % (n + 1) === 0 ? RIDGE * curvature[at] : 0)
  );
  const [half, covariance] = [new Float64Array(n * n), new Float64Array(n * n)];
  multiplyTransposed(inverse, middle, n, half);
  multiplyTransposed(half, inverse, n, covariance);
  for (let at = 0; at < n * n; at += n + 1) covariance[at] = Math.abs(covariance[at]);
  const matrices = {
    curvature: toRows(curvature, n),
    inverse: toRows(inverse, n),
    covariance: toRows(covariance, n),
  };
  return { covariance, inseparable: inseparableOf(values, matrices) };
}

/** No nudge moves a value by more than this share, so that its effect stays linear. */
const NUDGE = 1e-3;

/**
 * The values, moved along each axis of their errors. The moves' weighted squares add up to the
 * covariance.
 */
export function nudgesOf(
  values: Float64Array,
  covariance: Float64Array,
): { values: Float64Array; weight: number }[] {
  const n = values.length;
  if (n === 0) return [];
  const errors = toRows(covariance, n).map((row, k) => Math.sqrt(row[k]) || 1);
  const { u, values: variances } = svd(
    covariance.map((entry, at) => entry / (errors[at % n] * errors[Math.floor(at / n)])),
    n,
  );
  return variances.map((variance, axis) => {
    const move = errors.map((error, k) => error * u[k][axis] * Math.sqrt(variance));
    const largest = Math.max(
      ...move.map((own, k) => Math.abs(own) / Math.max(Math.abs(values[k]), errors[k] * NUDGE)),
    );
    const share = Math.min(1, NUDGE / largest);
    return { values: values.map((value, k) => value + share * move[k]), weight: 1 / share ** 2 };
  });
}
