// @ts-nocheck: AssemblyScript
// Which blocks a cluster has to be scored in.

import { entry, ROW } from "./rows.ts";

/** out_b = min_i best_i + cutoff in each block: a lower score is negligible for all its points. */
export function blockThresholds(out: usize, best: usize, count: usize, cutoff: f64): void {
  for (let b: usize = 0; b < count; b++) {
    const row = best + b * ROW;
    const first = f64x2.pmin(
      f64x2.pmin(v128.load(row, 0), v128.load(row, 16)),
      f64x2.pmin(v128.load(row, 32), v128.load(row, 48)),
    );
    const second = f64x2.pmin(
      f64x2.pmin(v128.load(row, 64), v128.load(row, 80)),
      f64x2.pmin(v128.load(row, 96), v128.load(row, 112)),
    );
    const least = f64x2.pmin(first, second);
    store<f64>(
      out + 8 * b,
      min(f64x2.extract_lane(least, 0), f64x2.extract_lane(least, 1)) + cutoff,
    );
  }
}

/**
 * Appends to a list each other one of `count` blocks whose bound reaches its threshold, and returns
 * the new length. The listed blocks' bounds are overwritten.
 */
export function listReaching(
  list: usize,
  length: usize,
  bounds: usize,
  thresholds: usize,
  count: usize,
): usize {
  for (let b: usize = 0; b < length; b++) store<f64>(bounds + 8 * entry(list, b), NaN);
  for (let b: usize = 0; b < count; b += 2) {
    const reaches = i64x2.bitmask(
      f64x2.ge(v128.load(bounds + 8 * b), v128.load(thresholds + 8 * b)),
    );
    if (reaches == 0) continue;
    if (reaches & 1) store<u32>(list + 4 * length++, b);
    if (reaches & 2 && b + 1 < count) store<u32>(list + 4 * length++, b + 1);
  }
  return length;
}
