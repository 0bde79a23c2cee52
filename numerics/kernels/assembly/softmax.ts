// @ts-nocheck: AssemblyScript
// r_ig = exp(s_ig − best_i) / Σ_h exp(s_ih − best_i), in three passes over each cluster's blocks.
// The second is unrolled/exponential.ts.
// A cluster's values are packed in the order of its list; `best` and `totals` cover all points.

import { entry, ROW, sumLanes, sumRow } from "./rows.ts";

/** best_i = max(best_i, s_i) */
export function raiseBest(best: usize, scores: usize, blocks: usize, count: usize): void {
  for (let b: usize = 0; b < count; b++) {
    const top = best + entry(blocks, b) * ROW;
    const row = scores + b * ROW;
    for (let i: usize = 0; i < ROW; i += 16) {
      v128.store(top + i, f64x2.pmax(v128.load(top + i), v128.load(row + i)));
    }
  }
}

function rescaleEight(values: usize, factors: usize): v128 {
  const r0 = f64x2.mul(v128.load(values, 0), v128.load(factors, 0));
  const r1 = f64x2.mul(v128.load(values, 16), v128.load(factors, 16));
  const r2 = f64x2.mul(v128.load(values, 32), v128.load(factors, 32));
  const r3 = f64x2.mul(v128.load(values, 48), v128.load(factors, 48));
  v128.store(values, r0, 0);
  v128.store(values, r1, 16);
  v128.store(values, r2, 32);
  v128.store(values, r3, 48);
  return f64x2.add(f64x2.add(r0, r1), f64x2.add(r2, r3));
}

/** r_i = s_i · factors_i, in place. Returns Σ_i r_i. */
export function rescale(values: usize, factors: usize, blocks: usize, count: usize): f64 {
  let mass = f64x2.splat(0);
  for (let b: usize = 0; b < count; b++) {
    const factor = factors + entry(blocks, b) * ROW;
    const row = values + b * ROW;
    const first = inline.always(rescaleEight(row, factor));
    mass = f64x2.add(mass, f64x2.add(first, inline.always(rescaleEight(row + 64, factor + 64))));
  }
  return sumLanes(mass);
}

/** totals_i ← 1 / totals_i, and products_b = Π totals_i in each block. Returns Σ_i best_i. */
export function invertTotals(totals: usize, best: usize, products: usize, count: usize): f64 {
  const one = f64x2.splat(1);
  let sum = f64x2.splat(0);
  for (let b: usize = 0; b < count; b++) {
    let product = one;
    for (let at = totals + b * ROW; at < totals + (b + 1) * ROW; at += 16) {
      const total = v128.load(at);
      product = f64x2.mul(product, total);
      v128.store(at, f64x2.div(one, total));
    }
    store<f64>(products + 8 * b, f64x2.extract_lane(product, 0) * f64x2.extract_lane(product, 1));
    sum = f64x2.add(sum, inline.always(sumRow(best + b * ROW)));
  }
  return sumLanes(sum);
}
