import assert from "node:assert/strict";
import { spatialOrder } from "../../numerics/blocks.ts";
import { factorize, solve } from "../../numerics/linear/least_squares.ts";
import { columnDeviations, columnMeans } from "../../numerics/linear/matrix.ts";
import { momentPlan } from "../../numerics/moment_plan.ts";
import { monomials } from "../../numerics/monomials.ts";
import { kmeans } from "../../numerics/statistics/kmeans.ts";
import { randomStream } from "../../numerics/statistics/random.ts";
import { assertClose } from "../helpers/assert_close.ts";
import { dot, randomRows } from "../helpers/data.ts";

function leastSquares(rows, weights = rows.map(() => 1)) {
  const write = (i, row) => row.set(rows[i]);
  return solve(
    factorize({
      weights: Float64Array.from(weights),
      features: rows[0].length - 1,
      targets: 1,
      write,
    }),
  );
}

Deno.test("least squares weighs its equations", () => {
  assertClose(leastSquares([[1, 10], [1, 20], [1, 1e9]], [3, 1, 0]), [12.5]);
});

Deno.test("least squares stays accurate where the normal equations would not", () => {
  const planted = [1, -2, 3, -4, 5, -6, 7];
  const rows = randomRows(301, 1).map(([x]) => planted.map((_, k) => (1 + x / 10) ** k));
  assertClose(leastSquares(rows.map((row) => [...row, dot(row, planted)])), planted, 1e-5);
});

Deno.test("rank-deficient least squares has the minimum norm", () => {
  assertClose(leastSquares(randomRows(99, 1).map(([x]) => [x, 2 * x, 0, 5 * x])), [1, 2, 0]);
  assertClose(leastSquares([[3, 4, 25]]), [3, 4]);
});

Deno.test("a Gram matrix of monomials takes one sum for each moment up to twice the degree", () => {
  assert.equal(momentPlan(monomials(3, 3), 0).pairs, 84);
});

Deno.test("the spatial order is a permutation whose blocks hold neighbours", () => {
  const values = Float64Array.from({ length: 999 }, (_, i) => (i * 467) % 999);
  const order = spatialOrder(values, [1]);
  assert.equal(new Set(order).size, 999);
  order.forEach((point, i) => assert.equal(Math.floor(values[point] / 16), Math.floor(i / 16)));
});

Deno.test("k-means separates distant groups", () => {
  const points = Float64Array.from(randomRows(90, 2).flatMap(([a, b], i) => [a + 30 * (i % 3), b]));
  const labels = kmeans(points, { dimension: 2, clusters: 3, random: randomStream(1, "test") });
  assert.equal(new Set(labels).size, 3);
  labels.forEach((label, i) => assert.equal(label, labels[i % 3]));
});

Deno.test("a random stream depends on its seed and purpose alone", () => {
  const draw = (seed, purpose) =>
    Float64Array.from({ length: 20000 }, randomStream(seed, purpose).normal);
  const first = draw(1, "a");
  for (const other of [draw(2, "a"), draw(1, "b")]) {
    assertClose(dot(first, other) / 20000, 0, 0.03, 1);
  }
  assert.deepEqual(draw(1, "a"), first);
  assertClose([columnMeans(first, 1), columnDeviations(first, 1)], [0, 1], 0.03);
});
