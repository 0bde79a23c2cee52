import { randomStream } from "../../numerics/statistics/random.ts";

/** Rows that are uniform on [−1, 1). */
export function randomRows(count, dimension, seed = 1) {
  const random = randomStream(seed, "test rows");
  return Array.from(
    { length: count },
    () => Array.from({ length: dimension }, () => 2 * random.uniform() - 1),
  );
}

export function dot(a, b) {
  return Array.from(a).reduce((sum, value, i) => sum + value * b[i], 0);
}

export function apply(matrix, vector) {
  return matrix.map((row) => dot(row, vector));
}

export function fixture(name) {
  return Deno.readTextFileSync(new URL(`../fixtures/${name}`, import.meta.url));
}
