// @ts-nocheck: AssemblyScript

import { entry, madd, ROW, sumSquaredRows, whiten } from "./rows.ts";

/**
 * s_i ← peak − ½ ‖W (x_i − c)‖² − slope · s_i, and best_i ← max(best_i, s_i), over a list of
 * blocks. The scores are packed in the order of the list, and `z` is d rows of scratch.
 */
export function logScores(
  scores: usize,
  best: usize,
  peak: f64,
  slope: f64,
  blocks: usize,
  count: usize,
  points: usize,
  d: usize,
  frame: usize,
  z: usize,
): void {
  const minusHalf = f64x2.splat(-0.5);
  const peaks = f64x2.splat(peak);
  const slopes = f64x2.splat(-slope);
  for (let b: usize = 0; b < count; b++) {
    const row = scores + b * ROW;
    const top = best + entry(blocks, b) * ROW;
    inline.always(whiten(z, points + entry(blocks, b) * d * ROW, frame, d));
    inline.always(sumSquaredRows(z, z, d, minusHalf, peaks));
    for (let i: usize = 0; i < ROW; i += 16) {
      const score = madd(v128.load(row + i), slopes, v128.load(z + i));
      v128.store(row + i, score);
      v128.store(top + i, f64x2.pmax(v128.load(top + i), score));
    }
  }
}

/**
 * An upper bound of peak − ½ ‖W (x − c)‖² inside each box m ± h:
 * out = peak − ½ Σ_k max(0, |W_k (m − c)| − |W_k| h)².
 * `boxes` has 2d columns, m then h, of an even length `count`.
 */
export function logGaussianBound(
  out: usize,
  peak: f64,
  boxes: usize,
  count: usize,
  d: usize,
  frame: usize,
): void {
  const zero = f64x2.splat(0);
  const column = count * 8;
  for (let i: usize = 0; i < column; i += 16) {
    let distance = zero;
    for (let k: usize = 0; k < d; k++) {
      const row = frame + 8 * k * (d + 1);
      let middle = v128.load64_splat(row);
      let reach = zero;
      for (let j: usize = 0; j <= k; j++) {
        const w = v128.load64_splat(row + 8 * j, 8);
        middle = madd(w, v128.load(boxes + j * column + i), middle);
        reach = madd(f64x2.abs(w), v128.load(boxes + (d + j) * column + i), reach);
      }
      const gap = f64x2.pmax(f64x2.sub(f64x2.abs(middle), reach), zero);
      distance = madd(gap, gap, distance);
    }
    v128.store(out + i, madd(distance, f64x2.splat(-0.5), f64x2.splat(peak)));
  }
}
