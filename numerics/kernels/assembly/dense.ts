// @ts-nocheck: AssemblyScript

import { entry, madd, sumLanes } from "./rows.ts";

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

/**
 * Writes L, where A = L Lᵀ, from the lower triangle of A. Rows are `stride` apart, which is a
 * multiple of 8, and L must start as zeros. Gives 0 if A is not positive definite.
 */
export function cholesky(l: usize, a: usize, size: usize, stride: usize): i32 {
  for (let j: usize = 0; j < size; j++) {
    const pivotRow = l + 8 * j * stride;
    const length = (j + 7) & ~7;
    const pivot = load<f64>(a + 8 * (j * stride + j)) - dot(pivotRow, pivotRow, length);
    if (!(pivot > 0)) return 0;
    const root = sqrt<f64>(pivot);
    for (let i = j + 1; i < size; i++) {
      const row = l + 8 * i * stride;
      const rest = load<f64>(a + 8 * (i * stride + j)) - inline.always(dot(row, pivotRow, length));
      store<f64>(row + 8 * j, rest / root);
    }
    store<f64>(pivotRow + 8 * j, root);
  }
  return 1;
}

/** The rows that are reflected at a time. A column of them fits in twelve registers. */
const STRIP: usize = 24;

// The engine checks no bounds on a fixed address.
const REFLECTOR = memory.data(8 * STRIP, 16);

function reflector(index: usize): v128 {
  return v128.load(REFLECTOR + 16 * index);
}

/**
 * Applies I + scale · u uᵀ, with u = (head, the reflector), to an entry of R and a column's strip.
 */
function reflect(above: usize, column: usize, head: f64, scale: f64): void {
  const c0 = v128.load(column, 0);
  const c1 = v128.load(column, 16);
  const c2 = v128.load(column, 32);
  const c3 = v128.load(column, 48);
  const c4 = v128.load(column, 64);
  const c5 = v128.load(column, 80);
  const c6 = v128.load(column, 96);
  const c7 = v128.load(column, 112);
  const c8 = v128.load(column, 128);
  const c9 = v128.load(column, 144);
  const c10 = v128.load(column, 160);
  const c11 = v128.load(column, 176);
  let even = f64x2.mul(reflector(0), c0);
  let odd = f64x2.mul(reflector(1), c1);
  even = madd(reflector(2), c2, even);
  odd = madd(reflector(3), c3, odd);
  even = madd(reflector(4), c4, even);
  odd = madd(reflector(5), c5, odd);
  even = madd(reflector(6), c6, even);
  odd = madd(reflector(7), c7, odd);
  even = madd(reflector(8), c8, even);
  odd = madd(reflector(9), c9, odd);
  even = madd(reflector(10), c10, even);
  odd = madd(reflector(11), c11, odd);
  const top = load<f64>(above);
  const step = (head * top + sumLanes(f64x2.add(even, odd))) * scale;
  const steps = f64x2.splat(step);
  store<f64>(above, top + step * head);
  v128.store(column, madd(steps, reflector(0), c0), 0);
  v128.store(column, madd(steps, reflector(1), c1), 16);
  v128.store(column, madd(steps, reflector(2), c2), 32);
  v128.store(column, madd(steps, reflector(3), c3), 48);
  v128.store(column, madd(steps, reflector(4), c4), 64);
  v128.store(column, madd(steps, reflector(5), c5), 80);
  v128.store(column, madd(steps, reflector(6), c6), 96);
  v128.store(column, madd(steps, reflector(7), c7), 112);
  v128.store(column, madd(steps, reflector(8), c8), 128);
  v128.store(column, madd(steps, reflector(9), c9), 144);
  v128.store(column, madd(steps, reflector(10), c10), 160);
  v128.store(column, madd(steps, reflector(11), c11), 176);
}

/**
 * Adds equations to a QR factorisation: Householder reflections turn [R; A] into [R′; 0] in the
 * first `size` columns. R is `size` × `columns`, row by row. A has 24 rows, is stored column by
 * column, and is overwritten.
 */
export function absorbRows(r: usize, size: usize, columns: usize, a: usize): void {
  for (let k: usize = 0; k < size; k++) {
    const row = r + 8 * k * columns;
    let squares = f64x2.splat(0);
    for (let i: usize = 0; i < 8 * STRIP; i += 16) {
      const pair = v128.load(a + 8 * k * STRIP + i);
      v128.store(REFLECTOR + i, pair);
      squares = madd(pair, pair, squares);
    }
    const tail = sumLanes(squares);
    // What is left of a dependent column shrinks with each reflection; stop short of underflow.
    if (tail < 1e-280) continue;
    const top = load<f64>(row + 8 * k);
    const diagonal = -copysign<f64>(sqrt<f64>(top * top + tail), top);
    const head = top - diagonal;
    const scale = 1 / (diagonal * head);
    store<f64>(row + 8 * k, diagonal);
    for (let j = k + 1; j < columns; j++) {
      inline.always(reflect(row + 8 * j, a + 8 * j * STRIP, head, scale));
    }
  }
}

/**
 * Completes such an A. For each of `count` triples (j, f, g), column j becomes column f times
 * column g. Then each row is multiplied by the root of its weight.
 */
export function completeRows(
  a: usize,
  columns: usize,
  triples: usize,
  count: usize,
  weights: usize,
): void {
  const bytes: usize = 8 * STRIP;
  for (let t: usize = 0; t < 3 * count; t += 3) {
    const out = a + bytes * entry(triples, t);
    const f = a + bytes * entry(triples, t + 1);
    const g = a + bytes * entry(triples, t + 2);
    for (let i: usize = 0; i < bytes; i += 16) {
      v128.store(out + i, f64x2.mul(v128.load(f + i), v128.load(g + i)));
    }
  }
  for (let i: usize = 0; i < bytes; i += 16) {
    const roots = f64x2.sqrt(v128.load(weights + i));
    for (let at = a + i; at < a + bytes * columns; at += bytes) {
      v128.store(at, f64x2.mul(roots, v128.load(at)));
    }
  }
}
