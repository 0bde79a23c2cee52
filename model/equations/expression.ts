// A formula as plain data, and what each of its operations means.

import {
  abs,
  add,
  atan,
  cos,
  divide,
  exp,
  less,
  log,
  logistic,
  multiply,
  power,
  select,
  sin,
  subtract,
  type Value,
  valueOf,
} from "../program.ts";

/** A number, a name, or an operation followed by its arguments. */
export type Expression = number | string | readonly [string, ...Expression[]];

/**
 * A step may pass just below 0 on its way to an empty tank, where a root must not fail. It is 0
 * there, and so is its derivative.
 */
function ifPositive(a: Value, of: (positive: Value) => Value): Value {
  const isPositive = less(0, a);
  return select(isPositive, of(select(isPositive, a, 1)), 0);
}

function raised(base: Value, exponent: Value): Value {
  if (exponent.op !== "number") return ifPositive(base, (a) => exp(multiply(exponent, log(a))));
  if (exponent.value === 0) return valueOf(1);
  return Number.isInteger(exponent.value)
    ? power(base, exponent.value)
    : ifPositive(base, (a) => power(a, exponent.value));
}

export const OPERATORS: Readonly<Record<string, (a: Value, b: Value) => Value>> = {
  "+": (a, b) => add(a, b),
  "-": subtract,
  "*": (a, b) => multiply(a, b),
  "/": divide,
  "^": raised,
};

/** Each takes as many arguments as it has here. */
export const FUNCTIONS: Readonly<Record<string, (...args: Value[]) => Value>> = {
  sqrt: (a) => raised(a, valueOf(0.5)),
  exp,
  log,
  log10: (a) => divide(log(a), Math.LN10),
  sin,
  cos,
  tan: (a) => divide(sin(a), cos(a)),
  atan,
  sinh: (a) => divide(subtract(exp(a), exp(multiply(-1, a))), 2),
  cosh: (a) => divide(add(exp(a), exp(multiply(-1, a))), 2),
  tanh: (a) => subtract(multiply(2, logistic(multiply(2, a))), 1),
  abs,
  sign: (a) => select(less(a, 0), -1, select(less(0, a), 1, 0)),
  min: (a, b) => select(less(b, a), b, a),
  max: (a, b) => select(less(a, b), b, a),
  pow: raised,
};

const OPERATIONS = new Map(Object.entries({ ...OPERATORS, ...FUNCTIONS }));

/** The value of a formula, given those of its names. */
export function valueFor(expression: Expression, named: ReadonlyMap<string, Value>): Value {
  if (typeof expression === "number") {
    // A printed program must not have a bare minus sign before a power.
    return expression < 0 ? multiply(-1, -expression) : valueOf(expression);
  }
  if (typeof expression === "string") {
    if (named.has(expression)) return named.get(expression)!;
    throw new Error(`expected a known name, found "${expression}"`);
  }
  const [name, ...args] = expression;
  const operation = OPERATIONS.get(name);
  if (operation?.length !== args.length) throw new Error(`"${name}" is no known operation`);
  const [first, ...others] = args.map((arg, k) =>
    k === 1 && operation === raised && typeof arg === "number" ? valueOf(arg) : valueFor(arg, named)
  );
  return operation(first, others[0]);
}

/** Each time that a formula uses a name, in order. */
export function namesIn(expression: Expression): string[] {
  if (typeof expression === "object") return expression.slice(1).flatMap(namesIn);
  return typeof expression === "string" ? [expression] : [];
}

export function operationCount(expression: Expression): number {
  if (typeof expression !== "object") return 0;
  return expression.slice(1).reduce<number>((sum, arg) => sum + operationCount(arg), 1);
}

/** With some of its names replaced. */
export function substituted(
  expression: Expression,
  replace: (name: string) => Expression,
): Expression {
  if (typeof expression === "number") return expression;
  if (typeof expression === "string") return replace(expression);
  const [name, ...args] = expression;
  return [name, ...args.map((arg) => substituted(arg, replace))];
}
