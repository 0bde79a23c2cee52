// @ts-nocheck: AssemblyScript
// r_ig = exp(s_ig − best_i) / Σ_h exp(s_ih − best_i), in three passes over each cluster's blocks.
// A cluster's values are packed in the order of its list; `best` and `totals` cover all points.

import { entry, madd, ROW, sumLanes, sumRow } from "./rows.ts";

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

/** k = round(x / ln 2), held in the low bits of a double. */
function exponentOf(x: v128): v128 {
  return madd(x, constant(0), constant(2));
}

/** r = x − k ln 2 */
function remainder(x: v128): v128 {
  return madd(f64x2.sub(exponentOf(x), constant(2)), constant(1), x);
}

/** Three steps of Horner's rule, from the coefficient `k` on. */
function horner(p: v128, r: v128, k: usize): v128 {
  return madd(madd(madd(p, r, constant(k)), r, constant(k + 1)), r, constant(k + 2));
}

/** 2ᵏ eʳ, or 0 where x is below `lowest`. The last two terms of eʳ are added here. */
function assemble(p: v128, r: v128, x: v128, lowest: v128): v128 {
  const series = madd(madd(p, r, constant(13)), r, constant(13));
  return v128.and(f64x2.mul(series, i64x2.shl(exponentOf(x), 52)), f64x2.ge(x, lowest));
}

/**
 * out = exp(s − best), and total += out, for eight points. eˣ = 2ᵏ eʳ with |r| ≤ ½ ln 2, by
 * Taylor's series to r¹¹: relative error below 2e-14. Four vectors go in step, to hide latency.
 */
function exponentiateEight(out: usize, total: usize, s: usize, best: usize, lowest: v128): void {
  const x0 = f64x2.sub(v128.load(s, 0), v128.load(best, 0));
  const x1 = f64x2.sub(v128.load(s, 16), v128.load(best, 16));
  const x2 = f64x2.sub(v128.load(s, 32), v128.load(best, 32));
  const x3 = f64x2.sub(v128.load(s, 48), v128.load(best, 48));
  const r0 = remainder(x0);
  const r1 = remainder(x1);
  const r2 = remainder(x2);
  const r3 = remainder(x3);
  const a0 = horner(constant(3), r0, 4);
  const a1 = horner(constant(3), r1, 4);
  const a2 = horner(constant(3), r2, 4);
  const a3 = horner(constant(3), r3, 4);
  const b0 = horner(a0, r0, 7);
  const b1 = horner(a1, r1, 7);
  const b2 = horner(a2, r2, 7);
  const b3 = horner(a3, r3, 7);
  const c0 = horner(b0, r0, 10);
  const c1 = horner(b1, r1, 10);
  const c2 = horner(b2, r2, 10);
  const c3 = horner(b3, r3, 10);
  const e0 = assemble(c0, r0, x0, lowest);
  const e1 = assemble(c1, r1, x1, lowest);
  const e2 = assemble(c2, r2, x2, lowest);
  const e3 = assemble(c3, r3, x3, lowest);
  v128.store(out, e0, 0);
  v128.store(out, e1, 16);
  v128.store(out, e2, 32);
  v128.store(out, e3, 48);
  v128.store(total, f64x2.add(v128.load(total, 0), e0), 0);
  v128.store(total, f64x2.add(v128.load(total, 16), e1), 16);
  v128.store(total, f64x2.add(v128.load(total, 32), e2), 32);
  v128.store(total, f64x2.add(v128.load(total, 48), e3), 48);
}

/** Whether s − best reaches `lowest` anywhere in a row. */
function matters(s: usize, best: usize, lowest: v128): bool {
  for (let i: usize = 0; i < ROW; i += 16) {
    if (v128.any_true(f64x2.ge(f64x2.sub(v128.load(s + i), v128.load(best + i)), lowest))) {
      return true;
    }
  }
  return false;
}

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
    const block = entry(blocks, b);
    const row = scores + b * ROW;
    const top = best + block * ROW;
    if (!inline.always(matters(row, top, lowest))) continue;
    for (let i: usize = 0; i < ROW; i += 64) {
      inline.always(
        exponentiateEight(
          scores + kept * ROW + i,
          totals + block * ROW + i,
          row + i,
          top + i,
          lowest,
        ),
      );
    }
    store<u32>(blocks + 4 * kept++, block);
  }
  return kept;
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
