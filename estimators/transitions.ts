import { takeRows } from "../numerics/matrix.ts";
import { InputError } from "../support/input_error.ts";
import { describe } from "../support/validate.ts";

/** States and what followed them, one row for each transition. */
export interface TransitionData {
  /** The states: rows, or one flat array row after row. */
  readonly x: readonly ArrayLike<number>[] | Float64Array | Float32Array;
  /** The state one step after each. */
  readonly y: readonly ArrayLike<number>[] | Float64Array | Float32Array;
  /** The length of a row. Flat arrays need it. */
  readonly dimension?: number;
}

/** Checked transitions in flat arrays, row after row. */
export interface Transitions {
  /** The number of rows. */
  readonly count: number;
  /** The width of `x`. The current state comes first; past states and inputs may follow. */
  readonly dimension: number;
  /** The width of `y`, which is the width of the state. */
  readonly outputs: number;
  /** What is known before each step. */
  readonly x: Float64Array;
  /** The state after it. */
  readonly y: Float64Array;
}

// Squares and their sums must stay finite.
const LARGEST = 1e100;

function flatten(name: "x" | "y", rows: TransitionData["x"], width: number): Float64Array {
  const check = (value: unknown, at: number): number => {
    if (typeof value === "number" && Math.abs(value) < LARGEST) return value;
    const where = `${name}, row ${Math.floor(at / width)}, column ${at % width}`;
    throw new InputError(
      `${where}: expected a finite number below ${LARGEST}, found ${describe(value)}`,
    );
  };
  if (ArrayBuffer.isView(rows)) {
    if (rows.length % width !== 0) {
      throw new InputError(
        `${name}: expected whole rows of ${width} numbers, found ${rows.length} numbers`,
      );
    }
    for (let at = 0; at < rows.length; at++) check(rows[at], at);
    return rows instanceof Float64Array ? rows : Float64Array.from(rows);
  }
  const flat = new Float64Array(rows.length * width);
  for (let i = 0; i < rows.length; i++) {
    if (rows[i]?.length !== width) {
      throw new InputError(
        `${name}, row ${i}: expected ${width} numbers, found ${describe(rows[i])}`,
      );
    }
    for (let j = 0; j < width; j++) flat[i * width + j] = check(rows[i][j], i * width + j);
  }
  return flat;
}

export function toTransitions(data: TransitionData): Transitions {
  for (const name of ["x", "y"] as const) {
    if (!Array.isArray(data?.[name]) && !ArrayBuffer.isView(data?.[name])) {
      throw new InputError(`${name}: expected a list of rows, found ${describe(data?.[name])}`);
    }
    if (data[name].length === 0) {
      throw new InputError(`${name}: expected at least one row, found none`);
    }
  }
  const dimension = data.dimension ?? (data.x[0] as ArrayLike<number>)?.length;
  if (!Number.isInteger(dimension) || dimension < 1) {
    throw new InputError("x: expected rows of numbers, or a flat typed array with its `dimension`");
  }
  const x = flatten("x", data.x, dimension), y = flatten("y", data.y, dimension);
  if (x.length !== y.length) {
    throw new InputError(
      `y: expected ${x.length / dimension} rows like x, found ${y.length / dimension}`,
    );
  }
  return { count: x.length / dimension, dimension, outputs: dimension, x, y };
}

export function takeTransitions<Data extends Transitions>(
  data: Data,
  rows: ArrayLike<number>,
): Data {
  const x = takeRows(data.x, data.dimension, rows), y = takeRows(data.y, data.outputs, rows);
  return { ...data, count: rows.length, x, y };
}
