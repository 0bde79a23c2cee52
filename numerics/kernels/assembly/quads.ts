// @ts-nocheck: AssemblyScript
// A quad is four single-precision numbers: one quantity in each of four windows of a record.

export const QUAD: usize = 16;

export function quadAt(array: usize, index: usize): v128 {
  return v128.load(array + QUAD * index);
}

/** a·b + c */
export function quadMadd(a: v128, b: v128, c: v128): v128 {
  return FUSED ? f32x4.relaxed_madd(a, b, c) : f32x4.add(f32x4.mul(a, b), c);
}

/** sum + Σ_j a_j b_j */
export function quadDot(a: usize, b: usize, length: usize, sum: v128): v128 {
  for (const end = a + QUAD * length; a < end; a += QUAD, b += QUAD) {
    sum = quadMadd(v128.load(a), v128.load(b), sum);
  }
  return sum;
}

export function copyQuads(to: usize, from: usize, count: usize): void {
  for (let k: usize = 0; k < count; k++) v128.store(to + QUAD * k, quadAt(from, k));
}

/** x ← x + M v */
export function addProduct(x: usize, matrix: usize, v: usize, rows: usize, width: usize): void {
  for (let i: usize = 0; i < rows; i++) {
    const row = matrix + QUAD * i * width;
    v128.store(x + QUAD * i, inline.always(quadDot(row, v, width, quadAt(x, i))));
  }
}
