// @ts-nocheck: AssemblyScript
// A row holds one quantity for the 16 points of a block: eight vectors, which fit in registers.

export const ROW: usize = 128;

/** a·b + c. `FUSED` is set by the build, for engines with relaxed SIMD. */
export function madd(a: v128, b: v128, c: v128): v128 {
  return FUSED ? f64x2.relaxed_madd(a, b, c) : f64x2.add(f64x2.mul(a, b), c);
}

export function sumLanes(v: v128): f64 {
  return f64x2.extract_lane(v, 0) + f64x2.extract_lane(v, 1);
}

/** The entry `index` of an Int32Array. */
export function entry(table: usize, index: usize): usize {
  return load<u32>(table + 4 * index);
}

/** The sum of a row's eight vectors. */
export function sumRow(row: usize): v128 {
  const a = f64x2.add(v128.load(row, 0), v128.load(row, 16));
  const b = f64x2.add(v128.load(row, 32), v128.load(row, 48));
  const c = f64x2.add(v128.load(row, 64), v128.load(row, 80));
  const d = f64x2.add(v128.load(row, 96), v128.load(row, 112));
  return f64x2.add(f64x2.add(a, b), f64x2.add(c, d));
}

/** out = a ∘ b */
export function multiplyRows(out: usize, a: usize, b: usize): void {
  v128.store(out, f64x2.mul(v128.load(a, 0), v128.load(b, 0)), 0);
  v128.store(out, f64x2.mul(v128.load(a, 16), v128.load(b, 16)), 16);
  v128.store(out, f64x2.mul(v128.load(a, 32), v128.load(b, 32)), 32);
  v128.store(out, f64x2.mul(v128.load(a, 48), v128.load(b, 48)), 48);
  v128.store(out, f64x2.mul(v128.load(a, 64), v128.load(b, 64)), 64);
  v128.store(out, f64x2.mul(v128.load(a, 80), v128.load(b, 80)), 80);
  v128.store(out, f64x2.mul(v128.load(a, 96), v128.load(b, 96)), 96);
  v128.store(out, f64x2.mul(v128.load(a, 112), v128.load(b, 112)), 112);
}

/** out = c₀ + Σ_{k ≥ 1} c_k rows_{k−1}, over `count` rows. */
export function combineRows(out: usize, c: usize, rows: usize, count: usize): void {
  let s0 = v128.load64_splat(c);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  let s4 = s0;
  let s5 = s0;
  let s6 = s0;
  let s7 = s0;
  for (const end = rows + count * ROW; rows < end; rows += ROW, c += 8) {
    const factor = v128.load64_splat(c, 8);
    s0 = madd(factor, v128.load(rows, 0), s0);
    s1 = madd(factor, v128.load(rows, 16), s1);
    s2 = madd(factor, v128.load(rows, 32), s2);
    s3 = madd(factor, v128.load(rows, 48), s3);
    s4 = madd(factor, v128.load(rows, 64), s4);
    s5 = madd(factor, v128.load(rows, 80), s5);
    s6 = madd(factor, v128.load(rows, 96), s6);
    s7 = madd(factor, v128.load(rows, 112), s7);
  }
  v128.store(out, s0, 0);
  v128.store(out, s1, 16);
  v128.store(out, s2, 32);
  v128.store(out, s3, 48);
  v128.store(out, s4, 64);
  v128.store(out, s5, 80);
  v128.store(out, s6, 96);
  v128.store(out, s7, 112);
}

/** out = constant + factor · Σ_k rows_k², over `count` rows. */
export function sumSquaredRows(
  out: usize,
  rows: usize,
  count: usize,
  factor: v128,
  constant: v128,
): void {
  for (let half: usize = 0; half < ROW; half += 64) {
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    for (let row = rows + half; row < rows + count * ROW; row += ROW) {
      const a = v128.load(row, 0);
      const b = v128.load(row, 16);
      const c = v128.load(row, 32);
      const d = v128.load(row, 48);
      s0 = madd(a, a, s0);
      s1 = madd(b, b, s1);
      s2 = madd(c, c, s2);
      s3 = madd(d, d, s3);
    }
    v128.store(out + half, madd(s0, factor, constant), 0);
    v128.store(out + half, madd(s1, factor, constant), 16);
    v128.store(out + half, madd(s2, factor, constant), 32);
    v128.store(out + half, madd(s3, factor, constant), 48);
  }
}

/** z = W (x − c). Row k of `frame` is [−(W c)_k, W_k0 … W_kk], padded to d + 1 numbers. */
export function whiten(z: usize, x: usize, frame: usize, d: usize): void {
  for (let k: usize = 0; k < d; k++) {
    inline.always(combineRows(z + k * ROW, frame + 8 * k * (d + 1), x, k + 1));
  }
}
