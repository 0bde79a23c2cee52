import { inverseOf } from "./eigen.ts";
import { multiply } from "./matrix.ts";

type Square = number[][];

/** α a + β b, where b is the identity if it is left out. */
export function combine(alpha: number, a: Square, beta: number, b?: Square): Square {
  return a.map((row, i) =>
    row.map((entry, j) => alpha * entry + beta * (b ? b[i][j] : Number(i === j)))
  );
}

function norm(a: Square): number {
  return Math.max(...a.map((row) => row.reduce((sum, entry) => sum + Math.abs(entry), 0)));
}

const MOST_ITERATIONS = 60;

/** By the iteration of Denman and Beavers. */
function squareRoot(a: Square): Square {
  let root = a;
  let inverse = combine(0, a, 1);
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const next = combine(0.5, root, 0.5, inverseOf(inverse));
    inverse = combine(0.5, inverse, 0.5, inverseOf(root));
    const change = norm(combine(1, next, -1, root));
    root = next;
    if (change < 1e-13 * norm(root)) break;
  }
  return root;
}

const NEAR_IDENTITY = 0.3;
const TERMS = 10;

/**
 * The principal logarithm of a matrix with no eigenvalue at or below 0. Square roots take it near
 * I, where log A = 2 (Z + Z³/3 + …) with Z = (A − I)(A + I)⁻¹ converges quickly.
 */
export function logarithm(a: Square): Square {
  let near = a;
  let roots = 0;
  for (; norm(combine(1, near, -1)) > NEAR_IDENTITY && roots < MOST_ITERATIONS; roots++) {
    near = squareRoot(near);
  }
  let power = multiply(combine(1, near, -1), inverseOf(combine(1, near, 1)));
  const square = multiply(power, power);
  let sum = power;
  for (let term = 1; term < TERMS; term++) {
    power = multiply(power, square);
    sum = combine(1, sum, 1 / (2 * term + 1), power);
  }
  return combine(2 ** (roots + 1), sum, 0);
}
