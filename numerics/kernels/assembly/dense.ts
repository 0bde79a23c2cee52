// @ts-nocheck: AssemblyScript

import { madd, sumLanes } from "./rows.ts";

/** Σ_i a_i b_i, for a length that is a multiple of 8. */
export function dot(a: usize, b: usize, length: usize): f64 {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  for (const end = a + 8 * length; a < end; a += 64, b += 64) {
    s0 = madd(v128.load(a, 0), v128.load(b, 0), s0);
    s1 = madd(v128.load(a, 16), v128.load(b, 16), s1);
    s2 = madd(v128.load(a, 32), v128.load(b, 32), s2);
    s3 = madd(v128.load(a, 48), v128.load(b, 48), s3);
  }
  return sumLanes(f64x2.add(f64x2.add(s0, s1), f64x2.add(s2, s3)));
}

/** y += factor · x, for a length that is a multiple of 8. */
function addScaled(y: usize, factor: v128, x: usize, length: usize): void {
  for (const end = y + 8 * length; y < end; y += 64, x += 64) {
    v128.store(y, madd(factor, v128.load(x, 0), v128.load(y, 0)), 0);
    v128.store(y, madd(factor, v128.load(x, 16), v128.load(y, 16)), 16);
    v128.store(y, madd(factor, v128.load(x, 32), v128.load(y, 32)), 32);
    v128.store(y, madd(factor, v128.load(x, 48), v128.load(y, 48)), 48);
  }
}

/**
 * Adds equations to a QR factorisation: Householder reflections turn [R; A] into [R′; 0] in the
 * first `size` columns. R is `size` × `columns`, row by row. A has `height` rows, a multiple of 8,
 * is stored column by column, and is overwritten.
 */
export function absorbRows(r: usize, size: usize, columns: usize, a: usize, height: usize): void {
  for (let k: usize = 0; k < size; k++) {
    const row = r + 8 * k * columns;
    const v = a + 8 * k * height;
    const tail = dot(v, v, height);
    // What is left of a dependent column shrinks with each reflection; stop short of underflow.
    if (tail < 1e-280) continue;
    const top = load<f64>(row + 8 * k);
    const diagonal = -copysign<f64>(sqrt<f64>(top * top + tail), top);
    // The reflection is I + u uᵀ / (diagonal · head), with u = (head, v).
    const head = top - diagonal;
    const scale = 1 / (diagonal * head);
    store<f64>(row + 8 * k, diagonal);
    for (let j = k + 1; j < columns; j++) {
      const column = a + 8 * j * height;
      const above = load<f64>(row + 8 * j);
      const step = (head * above + inline.always(dot(v, column, height))) * scale;
      store<f64>(row + 8 * j, above + step * head);
      inline.always(addScaled(column, f64x2.splat(step), v, height));
    }
  }
}
