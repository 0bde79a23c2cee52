// Exact answers: operators that are planted in the data must come back.

import assert from "node:assert/strict";
import { cw, duffing, edmd, fit, gmm, lorenz, sample, taylor } from "../../mod.ts";
import { toRows } from "../../numerics/linear/matrix.ts";
import { assertBelow, assertClose } from "../helpers/assert_close.ts";
import { apply, randomRows } from "../helpers/data.ts";

const paper = (options) => ({ preset: "paper", ...options });

Deno.test("a linear operator is recovered in any dimension, with its square Koopman matrix", () => {
  for (const d of [1, 2, 5]) {
    const matrix = randomRows(d, d, 9);
    const x = randomRows(333, d);
    const model = fit(
      { x, y: x.map((row) => apply(matrix, row)) },
      paper({ predictor: edmd({ degree: 2 }), clusters: 3 }),
    );
    for (const { parameters: { koopman } } of model.clusters) {
      const rows = toRows(koopman, (d + 1) * (d + 2) / 2);
      assert.equal(rows.length, rows[0].length);
      assertClose(rows.slice(1, d + 1).map((row) => row.slice(1, d + 1)), matrix, 1e-10);
    }
    const { states } = model.rollout(x[0], { steps: 2 });
    assertClose(states, [x[0], apply(matrix, x[0]), apply(matrix, apply(matrix, x[0]))], 1e-10);
  }
});

Deno.test("cluster weighting finds a piecewise operator from a wrong start, and geometry does not", () => {
  const left = [[0.9, 0.2], [-0.2, 0.9]];
  const right = [[0.3, -0.5], [0.6, 0.1]];
  const map = (x) => apply(x[0] < 0.2 ? left : right, x);
  const x = randomRows(1000, 2);
  const labels = x.map(([a, b]) => Number(a + 0.5 * b > 0));
  const error = (responsibility) => {
    const model = fit(
      { x, y: x.map(map) },
      paper({ predictor: edmd({ degree: 1 }), responsibility, labels }),
    );
    return Math.max(
      ...[[-0.6, 0.7], [-0.3, -0.8], [0.7, 0.5], [0.6, -0.9]].flatMap((probe) =>
        model.predict(probe).map((value, j) => Math.abs(value - map(probe)[j]))
      ),
    );
  };
  assertBelow(error(cw()), 1e-4);
  assertBelow(1e-2, error(gmm()));
});

Deno.test("Taylor takes an Euler step of the equations linearised at the centre", () => {
  const { train } = sample(duffing, {
    sampler: "uniform",
    center: [1, 0],
    halfWidths: 0.5,
    n: 99,
    dt: 0.1,
  });
  const model = fit(train, paper({ predictor: taylor({ system: duffing, dt: 0.1 }), clusters: 1 }));
  const [c] = model.clusters[0].center;
  assertClose(model.predict([1.2, 0.3]), [
    1.23,
    0.3 + 0.1 * (c - c ** 3 + (1 - 3 * c * c) * (1.2 - c) - 0.075),
  ]);
});

Deno.test("EDMD's SIMD path gives what its plain fit and predict give", () => {
  const { train } = sample(lorenz, { sampler: "trajectory", skip: 500, n: 1501, dt: 0.01 });
  const { name, fit: fitOne, predict, parameterCount } = edmd({ degree: 2 });
  const [fast, plain] = [edmd({ degree: 2 }), { name, fit: fitOne, predict, parameterCount }]
    .map((predictor) => fit(train, paper({ predictor, clusters: 9, iterations: 12, restarts: 1 })));
  assertClose(fast.history, plain.history, 1e-9);
  assertClose(
    fast.clusters.map(({ center }) => center),
    plain.clusters.map(({ center }) => center),
    1e-8,
  );
});

Deno.test("skipping distant blocks leaves the log-likelihood of the dense formula", () => {
  const x = randomRows(1203, 1).map(([value]) => [30 * value]);
  const y = x.map(([value]) => [Math.sin(value)]);
  const predictor = edmd({ degree: 2 });
  const model = fit({ x, y }, paper({ predictor, clusters: 25, iterations: 8 }));
  const out = new Float64Array(1);
  const normal = (gap, variance) =>
    Math.exp(-gap * gap / (2 * variance)) / Math.sqrt(2 * Math.PI * variance);
  const dense = x.map((row, i) =>
    model.clusters.reduce((sum, { weight, center, covariance, variance, parameters }) => {
      predictor.predict(parameters, Float64Array.from(row), out);
      return sum +
        weight * normal(row[0] - center[0], covariance[0][0]) * normal(out[0] - y[i][0], variance);
    }, 0)
  );
  assertClose(
    model.history.at(-1),
    dense.reduce((sum, density) => sum + Math.log(density), 0),
    1e-10,
  );
});

Deno.test("EM stops at the tolerance, prunes starved clusters, and keeps its best restart", () => {
  const { train } = sample(duffing, { sampler: "uniform", n: 300, dt: 0.05 });
  const run = (options) =>
    fit(train, paper({ predictor: edmd({ degree: 2 }), clusters: 5, iterations: 40, ...options }));
  assert.equal(run({ tolerance: 0 }).history.length, 41);
  assertBelow(run({ tolerance: 5 }).history.length, 41);
  const pruned = run({ clusters: 30, responsibility: gmm(), psi0: 10 });
  assertBelow(pruned.clusters.length, 30);
  assertClose(pruned.clusters.reduce((sum, { weight }) => sum + weight, 0), 1);
  const [one, two, many] = [1, 2, 8].map((restarts) =>
    run({ restarts, clusters: 9, iterations: 3 }).history.at(-1)
  );
  assert.ok(one <= two && two <= many && one < many);
});

Deno.test("flat arrays give what rows give, and neither is changed", () => {
  const { train } = sample(duffing, { sampler: "uniform", n: 101, dt: 0.05 });
  const before = structuredClone(train);
  const options = paper({ predictor: edmd({ degree: 2 }), clusters: 2 });
  const rows = { x: toRows(train.x, 2), y: toRows(train.y, 2) };
  assert.deepEqual(fit(train, options).clusters, fit(rows, options).clusters);
  assert.deepEqual(train, before);
});
