import { FIXED, fixed } from "./lanes.ts";
import { type Code, I32, int, quad, V128, vector, WasmFunction } from "./wasm.ts";

/** Lengths and places are counted in quads, which are four single-precision numbers. */
export interface PropagationShape {
  /** M lies at the fixed table, and its rows have `inputs` entries. */
  readonly inputs: number;
  readonly outputs: number;
  /** The length of a column, and where the inputs and the outputs start in it. */
  readonly stride: number;
  readonly from: number;
  readonly to: number;
  /** Whether the product is added to the outputs, and does not replace them. */
  readonly adds: boolean;
  /** A 0 or a 1 for each entry of M, if some are known to be 0. */
  readonly pattern?: string;
}

/** Keeps a dying sensitivity from becoming subnormal, which is slow on many processors. */
const TINY = 1e-15;

/** The sums in hand at a time, which fit in the registers. */
const BLOCK = { rows: 4, columns: 2 };

/** Multiplies part of each column by M, in place. The columns are taken in `pairs`. */
export function unrolledPropagation(shape: PropagationShape, fused: boolean): WebAssembly.Module {
  const { inputs, outputs, stride, from, to, adds, pattern } = shape;
  const kernel = new WasmFunction({ columns: I32, pairs: I32 });
  const range = (count: number): number[] => [...Array(count).keys()];
  const pair = kernel.local(I32);
  const [tiny, factor] = [V128, V128].map((type) => kernel.local(type));
  const entries = range(BLOCK.columns).map(() => kernel.local(V128));
  const sums = range(BLOCK.rows).map(() => entries.map(() => kernel.local(V128)));
  const offset = (c: number, place: number): number => 16 * (c * stride + place);
  // Later blocks read a copy of the inputs, which earlier ones may have overwritten.
  const copy = (c: number, j: number): number => FIXED.frame + 16 * (BLOCK.columns * j + c);
  const block = (first: number): Code => {
    const rows = range(Math.min(BLOCK.rows, outputs - first));
    const rowsAt = (j: number): number[] =>
      rows.filter((i) => pattern?.[(first + i) * inputs + j] !== "0");
    const each = (write: (i: number, c: number) => Code): Code =>
      rows.map((i) => entries.map((_, c) => write(i, c)));
    return [
      each((i, c) =>
        sums[i][c].set(adds ? vector.load(pair.get, offset(c, to + first + i)) : tiny.get)
      ),
      range(inputs).filter((j) => first === 0 || rowsAt(j).length > 0).map((j) => [
        entries.map((entry, c) => [
          entry.set(
            first > 0 ? fixed.load(copy(c, j)) : vector.load(pair.get, offset(c, from + j)),
          ),
          first === 0 && outputs > BLOCK.rows ? fixed.store(copy(c, j), entry.get) : [],
        ]),
        rowsAt(j).map((i) => [
          factor.set(fixed.load(FIXED.table + 16 * ((first + i) * inputs + j))),
          entries.map((entry, c) =>
            sums[i][c].set(quad.mulAdd(fused, factor.get, entry.get, sums[i][c].get))
          ),
        ]),
      ]),
      each((i, c) => vector.store(pair.get, offset(c, to + first + i), sums[i][c].get)),
    ];
  };
  return kernel.compile([
    tiny.set(quad.constant(TINY)),
    kernel.repeat(kernel.parameters.pairs, (k) => [
      pair.set(int.index(kernel.parameters.columns, k, offset(BLOCK.columns, 0))),
      range(Math.ceil(outputs / BLOCK.rows)).map((b) => block(b * BLOCK.rows)),
    ]),
  ]);
}
