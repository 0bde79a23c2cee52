// The two kernels of a Gauss–Newton step through a simulation. Rows of the Jacobian J are gathered
// in a tile, which is stored as panels of four columns, so that both kernels read it in order.

import { FIXED, fixed, LaneWriter } from "./lanes.ts";
import { I32, int, V128, vector, WasmFunction } from "./wasm.ts";

export const PANEL = 4;

const range = (length: number): number[] => Array.from({ length }, (_, i) => i);

export interface PropagationShape {
  /** The rows of S. */
  readonly states: number;
  /** The rows of H, which follow them. */
  readonly sources: number;
  readonly outputs: number;
  /** The length of a row, a multiple of `PANEL`. */
  readonly columns: number;
  /** The rows of a tile. */
  readonly depth: number;
}

/**
 * J ← C S, and then S ← [F E] [S; H] in place. [F E] and then C lie at `FIXED.table`, and `tile` is
 * the address of the first row of J to write.
 */
export function unrolledPropagation(
  { states, sources, outputs, columns, depth }: PropagationShape,
  fused: boolean,
): WebAssembly.Module {
  const kernel = new WasmFunction({ matrix: I32, tile: I32 });
  const { matrix, tile } = kernel.parameters;
  const writer = new LaneWriter(kernel, 1, fused);
  const height = states + sources;
  const column = range(height).map(() => kernel.local(V128));
  const [from, to] = [I32, I32].map((type) => kernel.local(type));
  const product = (first: number, length: number) =>
    range(length).slice(1).reduce(
      (sum, j) => writer.mulAdd(fixed.splat(FIXED.table + 8 * (first + j)), column[j].get, sum),
      vector.mul(fixed.splat(FIXED.table + 8 * first), column[0].get),
    );
  return kernel.compile(kernel.repeat(int.constant(columns / PANEL), (panel) => [
    from.set(int.index(matrix, panel, 8 * PANEL)),
    to.set(int.index(tile, panel, 8 * PANEL * depth)),
    [0, 16].map((half) => [
      column.map((entry, j) => entry.set(vector.load(from.get, 8 * j * columns + half))),
      range(outputs).map((j) =>
        vector.store(to.get, 8 * PANEL * j + half, product(states * height + j * states, states))
      ),
      range(states).map((i) =>
        vector.store(from.get, 8 * i * columns + half, product(i * height, height))
      ),
    ]),
  ]));
}

/**
 * Adds the upper triangle of Jᵀ J for one tile to `sums`, which holds blocks of 4 × 4: for each
 * panel in turn, its products with itself and with each later one.
 */
export function unrolledGram(depth: number, fused: boolean): WebAssembly.Module {
  const kernel = new WasmFunction({ sums: I32, tile: I32, panels: I32 });
  const { sums, tile, panels } = kernel.parameters;
  const writer = new LaneWriter(kernel, 2, fused);
  const block = range(PANEL).map(() => writer.variable());
  const right = writer.variable();
  const [out, first, other] = [I32, I32, I32].map((type) => kernel.local(type));
  const bytes = 8 * PANEL * depth;
  return kernel.compile([
    out.set(sums),
    kernel.repeat(panels, (left) => [
      first.set(int.index(tile, left, bytes)),
      int.copy(int.constant(FIXED.frame), first.get, bytes),
      kernel.repeat(int.index(panels, left, -1), (later) => [
        other.set(int.index(first.get, later, bytes)),
        block.map((row, i) => row.set((lane) => vector.load(out.get, 32 * i + 16 * lane))),
        range(depth).map((k) => [
          right.set((lane) => vector.load(other.get, 32 * k + 16 * lane)),
          block.map((row, i) =>
            writer.withNumber(
              FIXED.frame + 32 * k + 8 * i,
              (factor) => row.set((lane) => writer.mulAdd(factor, right.get[lane], row.get[lane])),
            )
          ),
        ]),
        block.map((row, i) =>
          writer.each((lane) => vector.store(out.get, 32 * i + 16 * lane, row.get[lane]))
        ),
        out.set(int.add(out.get, 8 * PANEL * PANEL)),
      ]),
    ]),
  ]);
}
