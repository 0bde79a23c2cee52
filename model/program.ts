// A step as data: expressions over vectors, from which export prints C and Python and derives the
// derivatives. A vector of length 1 is a number, and goes with a vector of any length.

export type Tensor = number | readonly Tensor[];

/** A named number or array of an exported file. */
export interface Constant {
  readonly name: string;
  readonly meaning: string;
  readonly value: Tensor;
  readonly isWhole?: boolean;
  /** Set if each of its innermost lists is a lower triangle, row after row. */
  readonly isPacked?: boolean;
}

/** Functions of each entry. `place` is the entry's own number, and `same` repeats a number. */
export type Elementwise =
  | "add"
  | "subtract"
  | "multiply"
  | "divide"
  | "power"
  | "floor"
  | "exp"
  | "log"
  | "atan"
  | "logistic"
  | "sin"
  | "cos"
  | "less"
  | "equal"
  | "select"
  | "same"
  | "place";

/** A constant matrix, or one of a list of them. */
export interface Matrix {
  readonly table: Constant;
  readonly rows: number;
  readonly columns: number;
  /** Which of the list. */
  readonly index?: Value;
}

type Operation =
  | { readonly op: Elementwise | "join" | "sum" | "argmax" | "at" | "standIn" }
  | { readonly op: "argument"; readonly name: "s" | "u" }
  | { readonly op: "number"; readonly value: number }
  | { readonly op: "table"; readonly table: Constant }
  | { readonly op: "pick" | "scatter"; readonly places: readonly number[] }
  | { readonly op: "product" | "transposed"; readonly matrix: Matrix }
  | { readonly op: "counter"; readonly count: number }
  | { readonly op: "each" | "total"; readonly counter: Value & { readonly count: number } };

export type Value = Operation & { readonly length: number; readonly args: readonly Value[] };

/** The step and the output of `Dynamics`, as functions that build their expressions. */
export interface Program {
  step(state: Value, inputs: Value): Value;
  /**
   * How often `step` is taken for one step of the dynamics, under the same inputs. Default: once.
   */
  readonly repeats?: number;
  output(state: Value, inputs: Value): Value;
}

export type Operand = Value | number;

export function valueOf(operand: Operand): Value {
  return typeof operand === "number"
    ? { op: "number", value: operand, length: 1, args: [] }
    : operand;
}

function elementwise(op: Elementwise, ...operands: Operand[]): Value {
  const args = operands.map(valueOf);
  const length = args.find((arg) => arg.length !== 1)?.length ?? 1;
  if (args.every((arg) => arg.length === 1 || arg.length === length)) return { op, length, args };
  throw new Error(`${op}: expected vectors of one length, found ${args.map((arg) => arg.length)}`);
}

export const add = (first: Operand, ...others: Operand[]): Value =>
  others.reduce<Value>((sum, other) => elementwise("add", sum, other), valueOf(first));
export const multiply = (first: Operand, ...others: Operand[]): Value =>
  others.reduce<Value>((all, other) => elementwise("multiply", all, other), valueOf(first));
export const subtract = (a: Operand, b: Operand): Value => elementwise("subtract", a, b);
export const divide = (a: Operand, b: Operand): Value => elementwise("divide", a, b);
export const power = (a: Value, exponent: number): Value => elementwise("power", a, exponent);
export const floor = (a: Value): Value => elementwise("floor", a);
export const exp = (a: Value): Value => elementwise("exp", a);
export const log = (a: Value): Value => elementwise("log", a);
export const atan = (a: Value): Value => elementwise("atan", a);
export const logistic = (a: Value): Value => elementwise("logistic", a);
export const sin = (a: Value): Value => elementwise("sin", a);
export const cos = (a: Value): Value => elementwise("cos", a);

/** Conditions, which only `select` reads. */
export const less = (a: Operand, b: Operand): Value => elementwise("less", a, b);
export const isPlace = (index: Value, length: number): Value =>
  elementwise("equal", { op: "place", length, args: [] }, index);

export const select = (condition: Value, then: Operand, otherwise: Operand): Value =>
  elementwise("select", condition, then, otherwise);
export const abs = (a: Value): Value => select(less(a, 0), multiply(-1, a), a);
export const clamp = (a: Value, low: Operand, high: Operand): Value =>
  select(less(a, low), low, select(less(high, a), high, a));

export function repeated(number: Operand, length: number): Value {
  return { op: "same", length, args: [valueOf(number)] };
}

export function argument(name: "s" | "u", length: number): Value {
  return { op: "argument", name, length, args: [] };
}

export function vector(name: string, meaning: string, values: ArrayLike<number>): Value {
  const table = { name, meaning, value: Array.from(values) };
  return { op: "table", table, length: values.length, args: [] };
}

/** A list of vectors, as the function that picks one. */
export function vectors(
  name: string,
  meaning: string,
  rows: readonly ArrayLike<number>[],
): (index: Value) => Value {
  const table = { name, meaning, value: rows.map((row) => Array.from(row)) };
  return (index) => ({ op: "table", table, length: rows[0].length, args: [index] });
}

export function matrix(name: string, meaning: string, rows: readonly number[][]): Matrix {
  return { table: { name, meaning, value: rows }, rows: rows.length, columns: rows[0].length };
}

/** A list of matrices, as the function that picks one. */
export function matrices(
  name: string,
  meaning: string,
  value: readonly (readonly number[][])[],
): (index: Value) => Matrix {
  const table = { name, meaning, value };
  return (index) => ({ table, index, rows: value[0].length, columns: value[0][0].length });
}

/** The same for lower triangles, each packed row by row. */
export function triangles(
  name: string,
  meaning: string,
  packed: readonly ArrayLike<number>[],
): (index: Value) => Matrix {
  const table = { name, meaning, value: packed.map((one) => Array.from(one)), isPacked: true };
  const rows = Math.floor(Math.sqrt(2 * packed[0].length));
  return (index) => ({ table, index, rows, columns: rows });
}

export function product(matrix: Matrix, value: Value): Value {
  const { rows, columns, index, table } = matrix;
  if (value.length !== columns) {
    throw new Error(`${table.name}: expected a vector of ${columns}, found ${value.length}`);
  }
  return { op: "product", matrix, length: rows, args: index ? [value, index] : [value] };
}

export function join(...parts: Operand[]): Value {
  const args = parts.map(valueOf).filter(({ length }) => length > 0);
  const length = args.reduce((sum, arg) => sum + arg.length, 0);
  return args.length === 1 ? args[0] : { op: "join", length, args };
}

export function pick(value: Value, places: readonly number[]): Value {
  const isWhole = places.length === value.length && places.every((place, k) => place === k);
  return isWhole ? value : { op: "pick", places, length: places.length, args: [value] };
}

export function slice(value: Value, from: number, to: number = value.length): Value {
  return pick(value, Array.from({ length: to - from }, (_, k) => from + k));
}

/** A vector of zeros, to which each entry is added at its place. */
export function scatter(value: Value, places: readonly number[], length: number): Value {
  return { op: "scatter", places, length, args: [value] };
}

export function sum(value: Value): Value {
  return value.length === 1 ? value : { op: "sum", length: 1, args: [value] };
}

/** The place of the first largest entry. If none is above −∞, it is the last. */
export function argmax(value: Value): Value {
  return { op: "argmax", length: 1, args: [value] };
}

/** The index of the first of a list. */
export const FIRST: Value = argmax(valueOf(0));

/** The entry at the place that `argmax` or a loop gives. */
export function at(value: Value, index: Value): Value {
  return { op: "at", length: 1, args: [value, index] };
}

export const largest = (value: Value): Value => at(value, argmax(value));

/** Products of entries. The first entry must be 1, since it fills up the shorter ones. */
export function monomialsOf(value: Value, products: readonly (readonly number[])[]): Value {
  const degree = products.reduce((most, { length }) => Math.max(most, length), 1);
  const [first, ...others] = Array.from(
    { length: degree },
    (_, k) => pick(value, products.map((factors) => factors[k] ?? 0)),
  );
  return multiply(first, ...others);
}

/** The body's values for 0 … count − 1, end to end. Loops do not nest, and have no derivative. */
export function each(count: number, bodyOf: (index: Value) => Value): Value {
  const counter = { op: "counter", count, length: 1, args: [] } as const;
  const body = bodyOf(counter);
  return { op: "each", counter, length: count * body.length, args: [body] };
}

/** Their sum. */
export function total(count: number, bodyOf: (index: Value) => Value): Value {
  const counter = { op: "counter", count, length: 1, args: [] } as const;
  const body = bodyOf(counter);
  return { op: "total", counter, length: body.length, args: [body] };
}

/** A value whose derivatives are taken to be those of a simpler one. */
export function withSlopesOf(value: Value, simpler: Value): Value {
  return { op: "standIn", length: value.length, args: [value, simpler] };
}

/** The arguments that computing a value needs. */
export function needsOf({ op, args }: Value): readonly Value[] {
  return op === "standIn" ? args.slice(0, 1) : args;
}

/** All that some values are made of, each after its own arguments. */
export function inOrder(
  roots: readonly Value[],
  argumentsOf: (value: Value) => readonly Value[] = needsOf,
): Value[] {
  const found = new Set<Value>();
  function visit(value: Value): void {
    if (found.has(value)) return;
    argumentsOf(value).forEach(visit);
    found.add(value);
  }
  roots.forEach(visit);
  return [...found];
}
