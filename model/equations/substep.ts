// One step of an integrator, written out as values of a program. So it can be run, differentiated
// and printed, and the three agree.

import { add, divide, multiply, subtract, type Value, valueOf } from "../program.ts";
import { gradientOf } from "../program_slopes.ts";
import { type Equations, formulasOf } from "./equations.ts";
import { valueFor } from "./expression.ts";

/** A value of length 1 for each entry. */
export type Scalars = readonly Value[];

export interface Arguments {
  readonly state: Scalars;
  readonly inputs: Scalars;
  readonly values: Scalars;
}

/** The derivatives and the outputs, with their corrections. */
export function sidesOf(
  equations: Equations,
  { state, inputs, values }: Arguments,
): Record<"derivatives" | "outputs", Value[]> {
  const { parameters, derivatives, correction } = equations;
  const named = new Map([
    ...equations.inputs.map((name, k) => [name, inputs[k]] as const),
    ...parameters.map(({ name }, k) => [name, values[k]] as const),
    ...derivatives.map(({ name }, i) => [name, state[i]] as const),
  ]);
  const sides = formulasOf(equations).map(({ expression }) => valueFor(expression, named));
  correction.forEach(({ target, expression }, k) => {
    const term = multiply(values[parameters.length + k], valueFor(expression, named));
    sides[target] = add(sides[target], term);
  });
  return { derivatives: sides.splice(0, state.length), outputs: sides };
}

type Field = (state: Scalars) => Scalars;

/** base + Σ weight · vector */
function combined(base: Scalars, ...parts: readonly [number, Scalars][]): Value[] {
  return base.map((entry, i) =>
    add(entry, ...parts.map(([weight, vector]) => multiply(weight, vector[i])))
  );
}

/** The classical method, of order 4. */
function rungeKutta(field: Field, s: Scalars, h: number): Value[] {
  const k1 = field(s);
  const k2 = field(combined(s, [h / 2, k1]));
  const k3 = field(combined(s, [h / 2, k2]));
  const k4 = field(combined(s, [h, k3]));
  return combined(s, [h / 6, combined(k1, [2, k2], [2, k3], [1, k4])]);
}

/**
 * Gaussian elimination, as the function that solves for a right side. The diagonal must be large.
 */
function solverOf(rows: Value[][]): (right: Scalars) => Value[] {
  const n = rows.length;
  for (let k = 0; k < n; k++) {
    for (let i = k + 1; i < n; i++) {
      const factor = rows[i][k] = divide(rows[i][k], rows[k][k]);
      for (let j = k + 1; j < n; j++) {
        rows[i][j] = subtract(rows[i][j], multiply(factor, rows[k][j]));
      }
    }
  }
  return (right) => {
    const x = [...right];
    const eliminate = (i: number, j: number): Value =>
      x[i] = subtract(x[i], multiply(rows[i][j], x[j]));
    for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) eliminate(i, j);
    for (let i = n - 1; i >= 0; i--) {
      for (let j = i + 1; j < n; j++) eliminate(i, j);
      x[i] = divide(x[i], rows[i][i]);
    }
    return x;
  };
}

/** Rodas3 (Sandu and others, 1997): a Rosenbrock method of order 3, which damps any fast decay. */
function rosenbrock(field: Field, s: Scalars, h: number): Value[] {
  const slope = field(s);
  const solve = solverOf(
    slope.map((entry, i) =>
      gradientOf(entry, s, valueOf(-1)).map((own, j) => i === j ? add(own, 2 / h) : own)
    ),
  );
  const k1 = solve(slope);
  const k2 = solve(combined(slope, [4 / h, k1]));
  const k3 = solve(combined(field(combined(s, [2, k1])), [1 / h, k1], [-1 / h, k2]));
  const near = combined(s, [2, k1], [1, k3]);
  const k4 = solve(combined(field(near), [1 / h, k1], [-1 / h, k2], [-8 / (3 * h), k3]));
  return combined(near, [1, k4]);
}

/** The state after a time `h`. */
export function substepOf(
  equations: Equations,
  given: Arguments,
  { isImplicit, h }: { isImplicit: boolean; h: number },
): Value[] {
  const field: Field = (state) => sidesOf(equations, { ...given, state }).derivatives;
  return (isImplicit ? rosenbrock : rungeKutta)(field, given.state, h);
}
