import { FIXED, fixed } from "./lanes.ts";
import { type Code, I32, int, quad, V128, vector, WasmFunction } from "./wasm.ts";

/** The quads that a tile holds for each parameter. */
export const TILE_DEPTH = 32;

/** So many rows of the sums are found at a time, against two columns. */
export const GRAM_ROWS = 4;

/**
 * Adds the products of a tile's `rows` with its first `pairs` pairs of rows to `sums`, whose rows
 * are `stride` bytes apart. The sums are in double precision.
 */
export function unrolledGram(fused: boolean): WebAssembly.Module {
  const kernel = new WasmFunction({ sums: I32, stride: I32, rows: I32, tile: I32, pairs: I32 });
  const { sums, stride, rows, tile, pairs } = kernel.parameters;
  const [pair, target] = [I32, I32].map((type) => kernel.local(type));
  const factor = kernel.local(V128);
  const entries = [V128, V128].map((type) => kernel.local(type));
  const totals = Array.from({ length: GRAM_ROWS }, () => entries.map(() => kernel.local(V128)));
  const place = (row: number, depth: number): number => 16 * (row * TILE_DEPTH + depth);
  const step = (depth: number): Code => [
    entries.map((entry, c) => entry.set(vector.load(pair.get, place(c, depth)))),
    totals.map((own, i) => [
      factor.set(fixed.load(FIXED.table + place(i, depth))),
      own.map((total, c) =>
        total.set(
          depth === 0
            ? quad.mul(factor.get, entries[c].get)
            : quad.mulAdd(fused, factor.get, entries[c].get, total.get),
        )
      ),
    ]),
  ];
  return kernel.compile([
    int.copy(int.constant(FIXED.table), rows, place(GRAM_ROWS, 0)),
    kernel.repeat(pairs, (k) => [
      pair.set(int.index(tile, k, place(2, 0))),
      Array.from({ length: TILE_DEPTH }, (_, depth) => step(depth)),
      target.set(int.index(sums, k, 16)),
      totals.map(([a, b]) => [
        factor.set(
          quad.add(quad.pick(a.get, b.get, [0, 4, 1, 5]), quad.pick(a.get, b.get, [2, 6, 3, 7])),
        ),
        factor.set(
          quad.widen(quad.add(factor.get, quad.pick(factor.get, factor.get, [2, 3, 2, 3]))),
        ),
        vector.store(target.get, 0, vector.add(vector.load(target.get, 0), factor.get)),
        target.set(int.index(target.get, stride, 1)),
      ]),
    ]),
  ]);
}
