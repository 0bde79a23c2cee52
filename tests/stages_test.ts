import assert from "node:assert/strict";
import { aggregate, duffing, edmd, fit, pendulum, rollout, sample, score } from "../mod.ts";
import { trajectories } from "../stages/rollout.ts";
import { trueStep } from "../systems/step.ts";
import { assertBelow, assertClose } from "./helpers/assert_close.ts";

function scoresOf(predict, system, starts) {
  const data = sample(system, { sampler: "uniform", n: 10, dt: 0.05 });
  const model = { predict, parameterCount: 0, clusters: [] };
  const horizons = rollout(model, { system, sample: data, horizons: [0.05, 5], starts });
  return { horizons, scores: score(model, { sample: data, horizons }) };
}

Deno.test("the stages compose from TypeScript", () => {
  const run = (clusters) =>
    [1, 2, 3, 4, 5, 6].map((seed) => {
      const data = sample(duffing, { sampler: "uniform", n: 400, dt: 0.05, seed });
      const model = fit(data.train, {
        predictor: edmd({ degree: 2 }),
        clusters,
        preset: "paper",
        seed,
      });
      const horizons = rollout(model, { system: duffing, sample: data, horizons: [1] });
      return score(model, { sample: data, horizons });
    });
  const summary = aggregate(run(4), { against: run(1) });
  assert.equal(summary["one-step"].comparison.outcome, "win");
  assert.equal(summary.parameters.mean, 4 * 36);
});

Deno.test("errors are distances at the horizon, averaged over the starts", () => {
  const truth = trueStep(duffing, 0.05);
  const { scores } = scoresOf(
    (x) => truth(x).map((value, j) => value + [0.003, 0.004][j]),
    duffing,
  );
  assertClose([scores["one-step"], scores["rollout-0.05s"]], [0.005, 0.005]);
});

Deno.test("an angle is wrapped after each step, and a full turn is no error", () => {
  const truth = trueStep(pendulum, 0.05);
  const { scores, horizons } = scoresOf((x) => truth([x[0] + 2 * Math.PI, x[1]]), pendulum, [[
    3,
    3,
  ]]);
  assertBelow(scores["one-step"] + scores["rollout-5s"], 1e-10);
  assertBelow(Math.abs(horizons[1].predicted[0][0]), Math.PI);
});

Deno.test("a diverged start has infinite error and is counted", () => {
  const { scores } = scoresOf((x) => x.map((value) => value * value), duffing, [
    [0.5, 0.5],
    [2, 0],
    [0, 3],
  ]);
  assert.deepEqual([scores["diverged-0.05s"], scores["diverged-5s"], scores["rollout-5s"]], [
    0,
    2,
    Infinity,
  ]);
});

Deno.test("rollouts that share the system's runs take them once, and cannot spoil them", () => {
  let calls = 0;
  const system = { ...duffing, field: (x) => (calls++, duffing.field(x)) };
  const options = {
    system,
    sample: sample(duffing, { sampler: "uniform", n: 10, dt: 0.05 }),
    horizons: [1],
  };
  const model = { predict: (state) => [...state] };
  const expected = trajectories(model, options);
  const truths = [];
  trajectories(model, options, { truths })[0].truth[3].fill(NaN);
  calls = 0;
  assert.deepEqual(trajectories(model, options, { truths }), expected);
  assert.equal(calls, 0);
});
