// The derivatives of a program's value as a value of their own, by reverse accumulation. So no kind
// of model needs to write them.

import {
  add,
  cos,
  divide,
  each,
  inOrder,
  isPlace,
  join,
  multiply,
  pick,
  power,
  repeated,
  scatter,
  select,
  sin,
  slice,
  subtract,
  sum,
  type Value,
} from "./program.ts";

/** The arguments whose changes a value follows. Conditions and places have no derivative. */
function moversOf({ op, args }: Value): readonly Value[] {
  if (op === "standIn") return args.slice(1);
  return ["floor", "less", "equal", "argmax", "table"].includes(op) ? [] : args;
}

/** The derivative of a result by the argument number `k` of `node`, given that by `node`. */
function pulledBack(node: Value, k: number, slope: Value): Value {
  const [a, b] = node.args;
  switch (node.op) {
    case "add":
    case "same":
    case "standIn":
      return slope;
    case "subtract":
      return k === 0 ? slope : multiply(-1, slope);
    case "multiply":
      return multiply(slope, k === 0 ? b : a);
    case "divide":
      return divide(k === 0 ? slope : multiply(-1, slope, node), b);
    case "power":
      return multiply(slope, b, power(a, (b as { value: number }).value - 1));
    case "exp":
      return multiply(slope, node);
    case "log":
      return divide(slope, a);
    case "atan":
      return divide(slope, add(1, multiply(a, a)));
    case "logistic":
      return multiply(slope, node, subtract(1, node));
    case "sin":
      return multiply(slope, cos(a));
    case "cos":
      return multiply(-1, slope, sin(a));
    case "select":
      return k === 1 ? select(a, slope, 0) : select(a, 0, slope);
    case "sum":
      return repeated(slope, a.length);
    case "at":
      return select(isPlace(b, a.length), slope, 0);
    case "pick":
      return scatter(slope, node.places, a.length);
    case "scatter":
      return pick(slope, node.places);
    case "join": {
      const from = node.args.slice(0, k).reduce((before, { length }) => before + length, 0);
      return slice(slope, from, from + node.args[k].length);
    }
    case "product":
      return { ...node, op: "transposed", length: a.length, args: [slope, ...node.args.slice(1)] };
    default:
      throw new Error(`"${node.op}" has no derivative. Give it one with withSlopesOf`);
  }
}

/**
 * The derivatives of `seed` · `value` by each of some variables, which are held apart even if one
 * was computed from another.
 */
export function gradientOf(value: Value, variables: readonly Value[], seed: Value): Value[] {
  const order = inOrder([value], (node) => variables.includes(node) ? [] : moversOf(node));
  const moving = new Set(variables);
  for (const node of order) if (moversOf(node).some((arg) => moving.has(arg))) moving.add(node);
  const slopes = new Map([[value, seed]]);
  for (const node of order.toReversed()) {
    const slope = slopes.get(node);
    if (!slope || variables.includes(node)) continue;
    node.args.forEach((arg, k) => {
      if (!moving.has(arg) || !moversOf(node).includes(arg)) return;
      const pulled = pulledBack(node, k, slope);
      // A number that went with a whole vector gets the sum of its parts.
      const own = arg.length === 1 ? sum(pulled) : pulled;
      slopes.set(arg, slopes.has(arg) ? add(slopes.get(arg)!, own) : own);
    });
  }
  return variables.map((one) => slopes.get(one) ?? repeated(0, one.length));
}

/** A row for each entry of `value`, by each of `variables` in turn. */
export function jacobianOf(value: Value, variables: readonly Value[]): Value {
  return each(
    value.length,
    (row) => join(...gradientOf(value, variables, select(isPlace(row, value.length), 1, 0))),
  );
}
