import assert from "node:assert/strict";
import { weightedLeastSquares } from "../../mod.ts";
import { spatialOrder } from "../../numerics/blocks.ts";
import { factorize, solve } from "../../numerics/linear/least_squares.ts";
import { columnDeviations, columnMeans } from "../../numerics/linear/matrix.ts";
import { svd } from "../../numerics/linear/svd.ts";
import { packLower, squaredNormOfProduct } from "../../numerics/linear/triangular.ts";
import { momentPlan } from "../../numerics/moment_plan.ts";
import { monomials } from "../../numerics/monomials.ts";
import { kmeans } from "../../numerics/statistics/kmeans.ts";
import { randomStream } from "../../numerics/statistics/random.ts";
import { assertClose } from "../helpers/assert_close.ts";
import { dot, randomRows } from "../helpers/data.ts";
import { fc } from "../helpers/fast_check.ts";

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

Deno.test("a matrix with a row of zeros has an SVD", () => {
  assertClose(svd(Float64Array.of(0, 0, 1, 1), 2).values, [Math.SQRT2, 0]);
});

Deno.test("any rank-deficient problem gets the solution of minimum norm", () => {
  const vectors = (count, length) =>
    fc.array(fc.array(fc.integer({ min: -2, max: 2 }), { minLength: length, maxLength: length }), {
      minLength: count,
      maxLength: count,
    });
  const problems = fc.tuple(
    fc.integer({ min: 2, max: 7 }),
    fc.integer({ min: 1, max: 9 }),
    fc.nat(),
  ).chain(([width, count, pick]) => {
    const rank = 1 + pick % (width - 1);
    return fc.tuple(
      vectors(rank, width),
      vectors(count, rank),
      vectors(1, count),
      fc.constantFrom(1e-30, 1, 1e30),
    );
  });
  const combine = (factors, rows) => rows[0].map((_, j) => dot(factors, rows.map((row) => row[j])));
  fc.assert(
    fc.property(problems, ([basis, mixes, [factors], scale]) => {
      const rows = mixes.map((mix) => combine(mix, basis));
      // Of all exact solutions, the one among the rows' combinations is the shortest.
      const planted = combine(factors, rows);
      const found = weightedLeastSquares({
        features: Float64Array.from(rows.flat(), (value) => value * scale),
        targets: Float64Array.from(rows, (row) => dot(row, planted) * scale),
        weights: Float64Array.from(rows, (_, i) => 1 + i % 3),
      });
      assertClose(found, planted, 1e-8, 10);
    }),
    { seed: 5, numRuns: 1000 },
  );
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

Deno.test("the norm of a packed triangle's product, at every size", () => {
  for (let n = 1; n <= 10; n++) {
    const [x, ...rows] = randomRows(n + 1, n, n);
    const product = rows.map((row, i) => dot(row.slice(0, i + 1), x));
    const packed = packLower(Float64Array.from(rows.flat()), n);
    assertClose(squaredNormOfProduct(packed, Float64Array.from(x)), dot(product, product));
  }
});
