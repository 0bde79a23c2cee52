// @ts-nocheck: AssemblyScript

import { entry, madd, ROW, sumSquaredRows, whiten } from "./rows.ts";

/** out_i = peak − ½ ‖W (x_i − c)‖² over a list of blocks. `z` is d rows of scratch. */
export function logGaussian(
  out: usize,
  peak: f64,
  blocks: usize,
  count: usize,
  points: usize,
  d: usize,
  frame: usize,
  z: usize,
): void {
  const minusHalf = f64x2.splat(-0.5), peaks = f64x2.splat(peak);
  for (let b: usize = 0; b < count; b++) {
    inline.always(whiten(z, points + entry(blocks, b) * d * ROW, frame, d));
    inline.always(sumSquaredRows(out + b * ROW, z, d, minusHalf, peaks));
  }
}

/**
 * An upper bound of `logGaussian` inside each box m ± h:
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
  const zero = f64x2.splat(0), column = count * 8;
  for (let i: usize = 0; i < column; i += 16) {
    let distance = zero;
    for (let k: usize = 0; k < d; k++) {
      const row = frame + 8 * k * (d + 1);
      let middle = v128.load64_splat(row), reach = zero;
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
