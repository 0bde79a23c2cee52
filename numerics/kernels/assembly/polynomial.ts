// @ts-nocheck: AssemblyScript
// Weighted polynomial regression over a list of blocks. A block of `points` has d rows of states,
// then `targets` rows. Weights and results are packed in the order of the list.

import {
  combineRows,
  entry,
  madd,
  multiplyRows,
  ROW,
  sumLanes,
  sumSquaredRows,
  whiten,
} from "./rows.ts";

/**
 * φ = Φ(W (x − c)): φ_m = φ_a φ_b, with (a, b) the m-th pair of `factors`.
 * Row 0 is the constant, which the caller sets once.
 */
function lift(phi: usize, x: usize, frame: usize, d: usize, factors: usize, size: usize): void {
  inline.always(whiten(phi + ROW, x, frame, d));
  for (let m = d + 1; m < size; m++) {
    const a = phi + ROW * entry(factors, 2 * m);
    const b = phi + ROW * entry(factors, 2 * m + 1);
    inline.always(multiplyRows(phi + ROW * m, a, b));
  }
}

/** sums_k += Σ_i w_i left_i φ_{b,i}, for the k-th row b that is listed from `list` to `end`. */
function addProducts(
  sums: usize,
  w: usize,
  left: usize,
  phi: usize,
  list: usize,
  end: usize,
): void {
  const l0 = f64x2.mul(v128.load(w, 0), v128.load(left, 0));
  const l1 = f64x2.mul(v128.load(w, 16), v128.load(left, 16));
  const l2 = f64x2.mul(v128.load(w, 32), v128.load(left, 32));
  const l3 = f64x2.mul(v128.load(w, 48), v128.load(left, 48));
  const l4 = f64x2.mul(v128.load(w, 64), v128.load(left, 64));
  const l5 = f64x2.mul(v128.load(w, 80), v128.load(left, 80));
  const l6 = f64x2.mul(v128.load(w, 96), v128.load(left, 96));
  const l7 = f64x2.mul(v128.load(w, 112), v128.load(left, 112));
  for (; list < end; list += 4, sums += 16) {
    const right = phi + ROW * load<u32>(list);
    let even = madd(l0, v128.load(right, 0), v128.load(sums));
    let odd = f64x2.mul(l1, v128.load(right, 16));
    even = madd(l2, v128.load(right, 32), even);
    odd = madd(l3, v128.load(right, 48), odd);
    even = madd(l4, v128.load(right, 64), even);
    odd = madd(l5, v128.load(right, 80), odd);
    even = madd(l6, v128.load(right, 96), even);
    odd = madd(l7, v128.load(right, 112), odd);
    v128.store(sums, f64x2.add(even, odd));
  }
}

/**
 * sums_k = Σ_i w_i u_{a,i} φ_{b,i} for the k-th pair (a, b) of `plan`, where u is φ followed by
 * the targets. The plan is [pairs, then runs of: a, length, b …]. `sums` needs 2 · pairs numbers.
 */
export function weightedMoments(
  sums: usize,
  weights: usize,
  blocks: usize,
  count: usize,
  points: usize,
  d: usize,
  targets: usize,
  frame: usize,
  factors: usize,
  size: usize,
  plan: usize,
  phi: usize,
): void {
  const pairs = entry(plan, 0);
  memory.fill(sums, 0, 16 * pairs);
  for (let b: usize = 0; b < count; b++) {
    const x = points + entry(blocks, b) * (d + targets) * ROW;
    inline.always(lift(phi, x, frame, d, factors, size));
    let run = plan + 4;
    for (let sum = sums; sum < sums + 16 * pairs;) {
      const a = entry(run, 0);
      const length = entry(run, 1);
      const end = run + 8 + 4 * length;
      const left = a < size ? phi + ROW * a : x + ROW * (d + a - size);
      inline.always(addProducts(sum, weights + b * ROW, left, phi, run + 8, end));
      sum += 16 * length;
      run = end;
    }
  }
  for (let k: usize = 0; k < pairs; k++) {
    store<f64>(sums + 8 * k, sumLanes(v128.load(sums + 16 * k)));
  }
}

/** out_i = ‖B φ_i − t_i‖², with B `targets` × `size`. `phi` needs `size` + `targets` rows. */
export function squaredResiduals(
  out: usize,
  coefficients: usize,
  blocks: usize,
  count: usize,
  points: usize,
  d: usize,
  targets: usize,
  frame: usize,
  factors: usize,
  size: usize,
  phi: usize,
): void {
  const residuals = phi + size * ROW;
  for (let b: usize = 0; b < count; b++) {
    const x = points + entry(blocks, b) * (d + targets) * ROW;
    inline.always(lift(phi, x, frame, d, factors, size));
    for (let j: usize = 0; j < targets; j++) {
      const row = residuals + j * ROW;
      const target = x + (d + j) * ROW;
      inline.always(combineRows(row, coefficients + 8 * j * size, phi + ROW, size - 1));
      for (let i: usize = 0; i < ROW; i += 16) {
        v128.store(row + i, f64x2.sub(v128.load(row + i), v128.load(target + i)));
      }
    }
    inline.always(
      sumSquaredRows(out + b * ROW, residuals, targets, f64x2.splat(1), f64x2.splat(0)),
    );
  }
}
