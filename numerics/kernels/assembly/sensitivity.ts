// @ts-nocheck: AssemblyScript
// The sensitivities of four windows at once, on their way to the Gauss–Newton matrix JᵀJ.

import { QUAD, quadMadd } from "./quads.ts";
import { entry } from "./rows.ts";

/**
 * Each entry of the table is (target, f, g, direction, length, stride). It adds f · g times the
 * direction, whose quads are `stride` bytes apart, to the quads at the target.
 */
export function addDirect(table: usize, count: usize): void {
  for (const end = table + 24 * count; table < end; table += 24) {
    const factor = f32x4.mul(v128.load(entry(table, 1)), v128.load(entry(table, 2)));
    const stride = entry(table, 5);
    let target = entry(table, 0);
    let direction = entry(table, 3);
    for (const last = target + QUAD * entry(table, 4); target < last; target += QUAD) {
      v128.store(target, quadMadd(factor, v128.load(direction), v128.load(target)));
      direction += stride;
    }
  }
}

/**
 * Takes one row of J, whose quads are `stride` bytes apart, times `weight`. It adds the row times
 * `sign` to one place of a tile of that depth, and the row times the weighted error to the
 * gradient.
 */
export function collectRows(
  tile: usize,
  depth: usize,
  gradient: usize,
  rows: usize,
  count: usize,
  stride: usize,
  weight: usize,
  error: usize,
  sign: f32,
): void {
  const weights = v128.load(weight);
  // A lost window's sensitivities may not be numbers, so a product with 0 would not clear them.
  const counts = f32x4.gt(weights, f32x4.splat(0));
  const signed = f32x4.mul(weights, f32x4.splat(sign));
  const pull = f32x4.mul(f32x4.mul(weights, weights), v128.load(error));
  for (const end = gradient + QUAD * count; gradient < end; gradient += QUAD) {
    const value = v128.and(v128.load(rows), counts);
    v128.store(tile, quadMadd(value, signed, v128.load(tile)));
    v128.store(gradient, quadMadd(value, pull, v128.load(gradient)));
    rows += stride;
    tile += QUAD * depth;
  }
}
