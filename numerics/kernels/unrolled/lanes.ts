// What the unrolled kernels share: a loop over points, several vectors at a time.

import { BLOCK } from "../../blocks.ts";
import { type Code, I32, int, type Local, V128, vector, type WasmFunction } from "./wasm.ts";

export const ROW = 8 * BLOCK;

// Fixed addresses in the first page of a workspace. The engine checks no bounds on these.
const ORIGIN = int.constant(0);
export const FIXED = { frame: 4096, table: 8192 };

export const fixed = {
  load: (address: number): Code => vector.load(ORIGIN, address),
  // As an offset, this address would cost an instruction of its own.
  splat: (address: number): Code => vector.loadSplat(int.constant(address), 0),
  store: (address: number, value: Code): Code => vector.store(ORIGIN, address, value),
};

/** Where W_kj of a d-dimensional frame is copied to. At j = −1 is the row's offset. */
export function frameAddress(d: number, k: number, j: number): number {
  return FIXED.frame + 8 * (k * (d + 1) + j + 1);
}

/** One quantity for the points in hand: a vector for each lane. */
export type Lanes = readonly Code[];

export interface Variable {
  readonly get: Lanes;
  set(value: (lane: number) => Code): Code;
}

/** Where the points in hand lie: in their block, and in the arrays that are packed by the list. */
export interface Cursor {
  /** The lane's vector of a row of the block. */
  point(row: number, lane: number): Code;
  /** The address of the points in an array with a number for each listed point. */
  packed(array: Code): Code;
  /** The same in an array with a number for every point. */
  dense(array: Code): Code;
}

export class LaneWriter {
  readonly #scalar: Local;

  constructor(
    readonly target: WasmFunction<string>,
    readonly lanes: number,
    readonly fused: boolean,
  ) {
    this.#scalar = target.local(V128);
  }

  each(statement: (lane: number) => Code): Code[] {
    return Array.from({ length: this.lanes }, (_, lane) => statement(lane));
  }

  variable(): Variable {
    const locals = Array.from({ length: this.lanes }, () => this.target.local(V128));
    return {
      get: locals.map(({ get }) => get),
      set: (value) => locals.map((local, lane) => local.set(value(lane))),
    };
  }

  /** a·b + c */
  mulAdd(a: Code, b: Code, c: Code): Code {
    return this.fused ? vector.fusedMulAdd(a, b, c) : vector.add(vector.mul(a, b), c);
  }

  /** Loads the number at a fixed address once, for all lanes to use. */
  withNumber(address: number, use: (number: Code) => Code): Code {
    return [this.#scalar.set(fixed.splat(address)), use(this.#scalar.get)];
  }

  /**
   * Runs `body` on all points of the listed blocks, each of which has `rows` rows. `around` can add
   * what is done once for a block.
   */
  overBlocks(
    { blocks, count, points, frame }: Record<"blocks" | "count" | "points" | "frame", Code>,
    shape: { d: number; rows: number },
    body: (cursor: Cursor) => Code,
    around: (entry: Code, block: Code, parts: Code) => Code = (_, __, parts) => parts,
  ): Code {
    const { target } = this;
    const block = target.local(I32);
    const at = target.local(I32);
    const step = 16 * this.lanes;
    const loop = target.repeat(count, (b) => [
      block.set(int.load(int.index(blocks, b, 4))),
      around(
        b,
        block.get,
        target.repeat(int.constant(ROW / step), (part) => [
          at.set(int.index(int.index(points, block.get, shape.rows * ROW), part, step)),
          body({
            point: (row, lane) => vector.load(at.get, row * ROW + 16 * lane),
            packed: (array) => int.index(int.index(array, b, ROW), part, step),
            dense: (array) => int.index(int.index(array, block.get, ROW), part, step),
          }),
        ]),
      ),
    ]);
    return [int.copy(int.constant(FIXED.frame), frame, 8 * shape.d * (shape.d + 1)), loop];
  }

  /** z = W (x − c). W is lower-triangular, so going upwards each z can take its x's place. */
  whiten(cursor: Cursor, z: readonly Variable[]): Code {
    const entry = (k: number, j: number): number => frameAddress(z.length, k, j);
    const row = (k: number): Code => [
      this.withNumber(
        entry(k, k),
        (w) => z[k].set((lane) => this.mulAdd(z[k].get[lane], w, fixed.splat(entry(k, -1)))),
      ),
      z.slice(0, k).map((x, j) =>
        this.withNumber(
          entry(k, j),
          (w) => z[k].set((lane) => this.mulAdd(x.get[lane], w, z[k].get[lane])),
        )
      ),
    ];
    return [
      z.map((x, j) => x.set((lane) => cursor.point(j, lane))),
      z.map((_, k) => row(k)).reverse(),
    ];
  }
}

/** How many vectors to take at a time. The variables and one term must fit in 15 registers. */
export function lanesFor(dimension: number): number {
  return dimension <= 2 ? 4 : 2;
}
