import { z } from "zod";
import { carriedColumns, type Layout, plainLayout, rowWidth } from "../model/layout.ts";
import type { Signals } from "../model/runner.ts";
import { noScaling, type Scaling } from "../model/scaling.ts";
import { sideBySide, takeRows } from "../numerics/linear/matrix.ts";
import { countOf, describe } from "../support/describe.ts";
import { InputError } from "../support/input_error.ts";
import { strictMap, validate } from "../support/validate.ts";

/** Rows of numbers, or one flat array row after row. */
export type Rows = readonly ArrayLike<number>[] | Float64Array | Float32Array;

/** States and what followed them, one row for each transition. */
export interface TransitionData {
  /** The states. */
  readonly x: Rows;
  /** The state one step after each. */
  readonly y: Rows;
  /** The inputs that were held during each step. They are called u1, u2, … */
  readonly inputs?: Rows;
  /** The length of a row of `x`. Flat arrays need it. */
  readonly dimension?: number;
  /** The time from a state to the next, for the continuous spectrum. Default: 1. */
  readonly dt?: number;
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
  /** The row after `x` is `y`, followed by these columns of `x`. Empty without delays or inputs. */
  readonly carried: readonly number[];
  /** How `x` and `y` relate to the user's units. */
  readonly scaling: Scaling;
}

/** Transitions in the user's units and order, with what their columns mean and how they chain. */
export interface TrainingSet {
  readonly transitions: Transitions;
  readonly layout: Layout;
  /** 1 for each transition that continues the one before, and else 0. */
  readonly follows: Uint8Array;
}

// Squares and their sums must stay finite.
const LARGEST = 1e100;

const TRANSPOSED =
  "The data looks transposed: each row should be one instant, and each column one quantity";

/** Refuses a few very long rows. */
export function checkUpright(name: string, rows: number, width: number): void {
  if (rows > 7 || width < Math.max(12, 4 * rows)) return;
  throw new InputError(`${name}: found ${countOf(rows, "row")} of ${width} numbers. ${TRANSPOSED}`);
}

/** Checked rows as a flat array. With `gaps`, NaN is let through. */
export function flatten(
  rows: Rows | undefined,
  { name, width, gaps }: { name: string; width: number; gaps?: boolean },
): Float64Array {
  if (rows === undefined || (!Array.isArray(rows) && !ArrayBuffer.isView(rows))) {
    throw new InputError(`${name}: expected a list of rows, found ${describe(rows)}`);
  }
  const check = (value: unknown, at: number): number => {
    if (typeof value === "number" && (Math.abs(value) < LARGEST || (gaps && Number.isNaN(value)))) {
      return value;
    }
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
        `${name}, row ${i}: expected ${width} numbers, found ${describe(rows[i])}${
          i === 0 && rows.length === width && rows[0]?.length > width ? `. ${TRANSPOSED}` : ""
        }`,
      );
    }
    for (let j = 0; j < width; j++) flat[i * width + j] = check(rows[i][j], i * width + j);
  }
  return flat;
}

/** A transition continues the one before if it starts where that ended. */
function findChains(
  { x, y, count, dimension }: Pick<Transitions, "x" | "y" | "count" | "dimension">,
): Uint8Array {
  const follows = new Uint8Array(count).fill(1, 1);
  for (let at = dimension; at < x.length; at++) {
    if (x[at] !== y[at - dimension]) follows[Math.floor(at / dimension)] = 0;
  }
  return follows;
}

const TRANSITION_KEYS = strictMap(
  Object.fromEntries(
    ["x", "y", "inputs", "dimension", "dt"].map((key) => [key, z.unknown().optional()]),
  ),
);

function inputsOf({ inputs }: TransitionData, count: number): Float64Array {
  if (inputs === undefined || (Array.isArray(inputs) && inputs.length === 0)) {
    return new Float64Array();
  }
  const width = ArrayBuffer.isView(inputs)
    ? Math.ceil(inputs.length / count)
    : (inputs?.[0] as ArrayLike<number>)?.length ?? 1;
  const flat = flatten(inputs, { name: "inputs", width: width || 1 });
  if (flat.length === count * width) return flat;
  throw new InputError(`inputs: expected ${count} rows like x, found ${flat.length / width}`);
}

export function toTrainingSet(data: TransitionData): TrainingSet {
  if (!data?.x?.length) {
    throw new InputError(`x: expected at least one row, found ${describe(data?.x)}`);
  }
  validate(TRANSITION_KEYS, data);
  const dimension = data.dimension ?? (data.x[0] as ArrayLike<number>)?.length;
  if (!Number.isInteger(dimension) || dimension < 1) {
    throw new InputError("x: expected rows of numbers, or a flat typed array with its `dimension`");
  }
  const [x, y] = (["x", "y"] as const).map((name) =>
    flatten(data[name], { name, width: dimension })
  );
  if (x.length !== y.length) {
    throw new InputError(
      `y: expected ${x.length / dimension} rows like x, found ${y.length / dimension}`,
    );
  }
  const { dt = 1 } = data;
  if (!(Number.isFinite(dt) && dt > 0)) {
    throw new InputError(`dt: expected a number above 0, found ${describe(dt)}`);
  }
  const count = x.length / dimension;
  if (data.dimension === undefined) checkUpright("x", count, dimension);
  const inputs = inputsOf(data, count);
  const layout = {
    ...plainLayout(dimension, dt),
    inputs: Array.from({ length: inputs.length / count }, (_, j) => `u${j + 1}`),
    ...data.dt === 1 && { columns: { hasStep: true } },
  };
  const width = rowWidth(layout);
  const transitions = {
    count,
    dimension: width,
    outputs: dimension,
    x: sideBySide(x, inputs, count),
    y,
    carried: carriedColumns(layout),
    scaling: noScaling(width),
  };
  return { transitions, layout, follows: findChains({ x, y, count, dimension }) };
}

/** The states and the inputs of transitions that have no delays. */
export function statesAndInputs({ x, dimension, outputs }: Transitions): Signals {
  if (dimension === outputs) return { states: x, inputs: new Float64Array() };
  return {
    states: x.filter((_, at) => at % dimension < outputs),
    inputs: x.filter((_, at) => at % dimension >= outputs),
  };
}

export function takeTransitions<Data extends Transitions>(
  data: Data,
  rows: ArrayLike<number>,
): Data {
  const x = takeRows(data.x, data.dimension, rows);
  const y = takeRows(data.y, data.outputs, rows);
  return { ...data, count: rows.length, x, y };
}

/** The given rows, in rising order. One continues another only if it did before. */
export function takeRowsOf(
  { transitions, layout, follows }: TrainingSet,
  rows: Int32Array,
): TrainingSet {
  const chained = new Uint8Array(rows.length).map((_, k) =>
    rows[k - 1] === rows[k] - 1 ? follows[rows[k]] : 0
  );
  return { transitions: takeTransitions(transitions, rows), layout, follows: chained };
}
