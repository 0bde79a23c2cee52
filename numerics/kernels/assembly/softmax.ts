// @ts-nocheck: AssemblyScript
// r_ig = exp(s_ig − best_i) / Σ_h exp(s_ih − best_i), in three passes over each cluster's blocks.
// A cluster's values are packed in the order of its list; `best` and `totals` cover all points.

import { entry, madd, ROW, sumLanes } from "./rows.ts";

// Kept in memory: V8 would rebuild a vector literal on every use.
// deno-fmt-ignore
const EXP = memory.data<f64>([
  Math.LOG2E, -Math.LN2, 6755399441055744.0 + 1023, // 1.5 · 2⁵², plus the exponent's bias
  1.0 / 39916800, 1.0 / 3628800, 1.0 / 362880, 1.0 / 40320, 1.0 / 5040, 1.0 / 720, 1.0 / 120,
  1.0 / 24, 1.0 / 6, 1.0 / 2, 1,
]);

function constant(index: usize): v128 {
  return v128.load64_splat(EXP + 8 * index);
}

/** eˣ = 2ᵏ eʳ with |r| ≤ ½ ln 2, by Taylor's series to r¹¹: relative error below 2e-14. */
function exp(x: v128): v128 {
  const rounded = madd(x, constant(0), constant(2));
  const r = madd(f64x2.sub(rounded, constant(2)), constant(1), x), r2 = f64x2.mul(r, r);
  let odd = madd(constant(3), r2, constant(5)), even = madd(constant(4), r2, constant(6));
  odd = madd(madd(odd, r2, constant(7)), r2, constant(9));
  even = madd(madd(even, r2, constant(8)), r2, constant(10));
  odd = madd(madd(odd, r2, constant(11)), r2, constant(13));
  even = madd(madd(even, r2, constant(12)), r2, constant(13));
  return f64x2.mul(madd(odd, r, even), i64x2.shl(rounded, 52));
}

/** best_i = max(best_i, s_i) */
export function raiseBest(best: usize, scores: usize, blocks: usize, count: usize): void {
  for (let b: usize = 0; b < count; b++) {
    const top = best + entry(blocks, b) * ROW, row = scores + b * ROW;
    for (let i: usize = 0; i < ROW; i += 16) {
      v128.store(top + i, f64x2.pmax(v128.load(top + i), v128.load(row + i)));
    }
  }
}

/**
 * s_i ← exp(s_i − best_i), or 0 where s_i − best_i < `cutoff`; totals_i += s_i.
 * Blocks of zeros leave the list. Returns how many remain.
 */
export function exponentiate(
  totals: usize,
  best: usize,
  scores: usize,
  blocks: usize,
  count: usize,
  cutoff: f64,
): usize {
  const lowest = f64x2.splat(cutoff);
  let kept: usize = 0;
  for (let b: usize = 0; b < count; b++) {
    const block = entry(blocks, b), out = scores + kept * ROW;
    let matters = i64x2.splat(0);
    for (let i: usize = 0; i < ROW; i += 16) {
      const gap = f64x2.sub(v128.load(scores + b * ROW + i), v128.load(best + block * ROW + i));
      matters = v128.or(matters, f64x2.ge(gap, lowest));
      v128.store(out + i, gap);
    }
    store<u32>(blocks + 4 * kept, block);
    kept += <usize> v128.any_true(matters);
  }
  for (let b: usize = 0; b < kept; b++) {
    const total = totals + entry(blocks, b) * ROW, row = scores + b * ROW;
    for (let i: usize = 0; i < ROW; i += 16) {
      const gap = v128.load(row + i);
      const value = v128.and(inline.always(exp(f64x2.pmax(gap, lowest))), f64x2.ge(gap, lowest));
      v128.store(row + i, value);
      v128.store(total + i, f64x2.add(v128.load(total + i), value));
    }
  }
  return kept;
}

/** r_i = s_i · factors_i, in place. Returns Σ_i r_i. */
export function rescale(values: usize, factors: usize, blocks: usize, count: usize): f64 {
  let mass = f64x2.splat(0);
  for (let b: usize = 0; b < count; b++) {
    const factor = factors + entry(blocks, b) * ROW, row = values + b * ROW;
    let sum = f64x2.splat(0);
    for (let i: usize = 0; i < ROW; i += 16) {
      const value = f64x2.mul(v128.load(row + i), v128.load(factor + i));
      v128.store(row + i, value);
      sum = f64x2.add(sum, value);
    }
    mass = f64x2.add(mass, sum);
  }
  return sumLanes(mass);
}
