// Preset `adaptive`: what it promises, on seeds and sizes that are not the study's.

import assert from "node:assert/strict";
import { assignFolds } from "../../estimators/folds.ts";
import vanDerPol from "../../examples/van_der_pol.ts";
import {
  duffing,
  edmd,
  fit,
  fitAsync,
  gmm,
  lorenz,
  pendulum,
  sample,
  score,
  taylor,
} from "../../mod.ts";
import { toRows } from "../../numerics/linear/matrix.ts";
import { assertBelow, assertClose } from "../helpers/assert_close.ts";
import { apply, randomRows } from "../helpers/data.ts";

const box = (system, options) =>
  sample(system, { sampler: "uniform", n: 1500, dt: 0.05, seed: 77, ...options });
const errorOf = (data, options) =>
  score(fit(data.train, options), { sample: data, horizons: [] })["one-step"];
const at = (degree, clusters, options) => ({ predictor: edmd({ degree }), clusters, ...options });

Deno.test("it is far more accurate than the published method, also outside the paper's systems", () => {
  for (const [system, gain] of [[pendulum, 30], [duffing, 30], [vanDerPol(), 2]]) {
    const data = box(system);
    assertBelow(errorOf(data, at(4, 8)), errorOf(data, at(4, 8, { preset: "paper" })) / gain);
  }
});

Deno.test("with scarce data it keeps few clusters and stays level with EDMD, where the paper's does not", () => {
  const data = sample(lorenz, { sampler: "trajectory", skip: 1000, n: 400, dt: 0.01, seed: 77 });
  const global = errorOf(data, at(3, 1));
  assertBelow(fit(data.train, at(3, 20)).clusters.length, 11);
  assertBelow(errorOf(data, at(3, 20)), 1.5 * global);
  assertBelow(1.5 * global, errorOf(data, at(3, 20, { preset: "paper" })));
});

Deno.test("a cluster with fewer points than features borrows from the global operator", () => {
  const data = box(duffing, { n: 300 });
  const labels = toRows(data.train.x, 2).map(([x, v]) => Number(x > 1.6 && v > 1.4));
  const options = at(3, 2, { labels, iterations: 0, pointsPerFeature: 0 });
  assertBelow(labels.reduce((a, b) => a + b), 10);
  // The two operators' predictions at the centre of the data, which is far from the small cluster.
  const gap = (gate) => {
    const [large, small] = fit(data.train, { ...options, gate }).clusters.map(({ parameters }) => {
      const out = new Float64Array(2);
      edmd().predict(parameters, new Float64Array(2), out);
      return out;
    });
    return Math.hypot(large[0] - small[0], large[1] - small[1]);
  };
  assertBelow(gap("variance"), 1e-3);
  assertBelow(1e-2, gap("geometric"));
  assertBelow(errorOf(data, options), 1.1 * errorOf(data, at(3, 1)));
});

Deno.test("the units of the data do not matter", () => {
  const data = box(pendulum);
  const convert = (values) => values.map((value, i) => i % 2 ? value + 1e3 : value * 1e4);
  const [plain, other] = [data.train, {
    ...data.train,
    x: convert(data.train.x),
    y: convert(data.train.y),
  }].map((train) => fit(train, at(3, 4)));
  for (const state of randomRows(20, 2)) {
    const [theta, omega] = other.predict(convert(state));
    assertClose([theta / 1e4, omega - 1e3], plain.predict(state), 1e-8, 1);
  }
});

Deno.test("any predictor and responsibility combine with it", () => {
  const data = box(pendulum);
  const predictor = taylor({ system: pendulum, dt: 0.05 });
  assertBelow(
    errorOf(data, { predictor, clusters: 8 }),
    errorOf(data, { predictor, clusters: 1 }) / 5,
  );
  assertClose(
    errorOf(data, { predictor, clusters: 1 }),
    errorOf(data, { predictor, clusters: 1, preset: "paper" }),
    1e-9,
  );
  assertBelow(errorOf(data, at(3, 8, { responsibility: gmm() })), errorOf(data, at(3, 1)) / 1.5);
});

Deno.test("the global operator counts among the parameters", () => {
  assert.deepEqual(
    [1, 4].map((clusters) => fit(box(pendulum).train, at(2, clusters)).parameterCount),
    [36, 5 * 36],
  );
});

Deno.test("left to itself it picks one linear operator for a linear system, and says why", () => {
  const x = randomRows(300, 2);
  const model = fit({ x, y: x.map((row) => apply([[0.9, 0.1], [-0.2, 0.8]], row)) });
  const chosen = model.candidates.filter((candidate) => candidate.chosen);
  assert.deepEqual(chosen.map(({ degree, clusters }) => [degree, clusters]), [[1, 1]]);
  assert.equal(model.parameterCount, 9);
});

Deno.test("it picks a mixture for a kink, and the field's own degree under noise", () => {
  const x = randomRows(600, 1);
  const kinked = fit({ x, y: x.map(([value]) => [1 - 1.8 * Math.abs(value - 0.2)]) });
  assert.ok(kinked.clusters.length > 1);
  assertClose(kinked.predict([0.7]), [0.1], 1e-6);
  const { degree, clusters, freeRun } = fit(box(duffing, { noise: 0.01 }).train).candidates.find((
    { chosen },
  ) => chosen);
  assert.deepEqual([degree, clusters, freeRun], [3, 1, undefined]);
});

Deno.test("trajectories are judged by free runs, and held out in contiguous blocks", () => {
  const { train } = sample(duffing, {
    sampler: "trajectory-ensemble",
    steps: 99,
    n: 600,
    dt: 0.05,
    noise: 1e-3,
  });
  const { candidates } = fit(train, { clusters: 1, refine: false });
  assert.ok(
    candidates.length > 3 &&
      candidates.every(({ freeRun, chosen }) => chosen || freeRun.steps > 50),
  );
  const folds = assignFolds(new Uint8Array(100).fill(1, 1), { folds: 5, blocks: 2 });
  assert.equal(folds.filter((fold, i) => fold !== folds[i - 1]).length, 10);
});

Deno.test("the 90% interval covers nine fresh points in ten, and the expected error is the mean one", () => {
  for (const options of [at(3, 6), at(3, 6, { preset: "paper" })]) {
    const { train, test } = box(pendulum, { n: 3000 });
    const model = fit(train, options);
    const truth = toRows(test.y, 2);
    const estimates = toRows(test.x, 2).map((state) => model.estimate(state));
    for (const j of [0, 1]) {
      const mean = (value) =>
        estimates.reduce(
          (sum, estimate, i) => sum + value(estimate, Math.abs(estimate.state[j] - truth[i][j])),
          0,
        ) / 1000;
      assertClose(mean(({ interval }, error) => error <= interval[j]), 0.9, 0.055);
      assertClose(mean(({ error }) => error[j]), mean((_, error) => error), 0.4);
    }
    assertBelow(estimates.filter(({ outside }) => outside).length, 10);
  }
});

Deno.test("a state beyond the data, or in a hole of it, is flagged and less certain", () => {
  const ring = sample(pendulum, {
    sampler: "periodic-noise",
    amplitudes: 1,
    sd: 0.05,
    n: 1500,
    dt: 0.05,
  });
  const model = fit(ring.train, at(3, 6));
  const [on, hole, far] = [[1, 0], [0, 0], [3, 0]].map((state) => model.estimate(state));
  assert.deepEqual([on, hole, far].map(({ outside }) => outside), [false, true, true]);
  assertBelow(10 * on.error[1], Math.min(hole.error[1], far.error[1]));
});

Deno.test("a rollout says where it left the data and where it diverged", () => {
  const x = randomRows(100, 1);
  const model = fit({ x, y: x.map(([value]) => [2 * value]) });
  const { states, leftAt, divergedAt, uncertainty } = model.rollout([0.1], {
    steps: 40,
    uncertainty: true,
  });
  assert.deepEqual([states.length, leftAt, uncertainty.findIndex(({ outside }) => outside)], [
    41,
    4,
    4,
  ]);
  assert.equal(states.findIndex(([value]) => Number.isNaN(value)), divergedAt);
  assertClose(states[divergedAt - 1], [0.1 * 2 ** (divergedAt - 1)], 1e-9);
  const calm = model.rollout([0.1], { steps: 3 });
  assert.deepEqual([calm.leftAt, calm.divergedAt], [undefined, undefined]);
});

Deno.test("a fit reports its progress, and stops at its signal", async () => {
  const { train } = box(pendulum, { n: 300 });
  const shares = [];
  const model = fit(train, { onProgress: (share) => shares.push(share) });
  assert.ok(
    shares.length > 20 && shares.every((share, i) => share >= (shares[i - 1] ?? 0) - 1e-12),
  );
  assert.equal(shares.at(-1), 1);

  const controller = new AbortController();
  let calls = 0;
  const onProgress = () => ++calls === 5 && controller.abort(new Error("enough"));
  assert.throws(() => fit(train, { signal: controller.signal, onProgress }), /enough/);
  assert.equal(calls, 5);

  const [same] = await Promise.all([fitAsync(train), fitAsync(box(duffing).train, at(2, 3))]);
  assert.deepEqual(same.predict([1, 1]), model.predict([1, 1]));
});
