import assert from "node:assert/strict";
import { edmd, evaluate, fit, forecast, pendulum, simulate } from "../../mod.ts";
import { turnsFrom } from "../../numerics/angles.ts";
import { toRows } from "../../numerics/linear/matrix.ts";
import { holdOut } from "../../stages/measured.ts";
import { checkRecording } from "../../trajectories/recording.ts";
import { assertBelow, assertClose } from "../helpers/assert_close.ts";
import { randomRows } from "../helpers/data.ts";

const linear = { predictor: edmd({ degree: 1 }), clusters: 1 };

/** y′ = 1.2 y − 0.5 y₋₁ + u + direct · u′ */
function driven(length, seed, direct = 0) {
  const inputs = randomRows(length, 1, seed);
  const states = randomRows(2, 1, seed + 1);
  for (let t = 2; t < length; t++) {
    states.push([
      1.2 * states[t - 1][0] - 0.5 * states[t - 2][0] + inputs[t - 1][0] + direct * inputs[t][0],
    ]);
  }
  return { states: states.slice(0, length), inputs };
}

Deno.test("no step or delay crosses a boundary or a missing value, so a planted model is exact", () => {
  const episodes = [30, 2, 1, 45, 17].map((length, seed) => driven(length, 10 * seed));
  episodes[0].states[10] = [NaN];
  episodes[3].inputs[20] = [NaN];
  const model = fit({ episodes }, { ...linear, delays: 1 });
  assertClose(
    model.predict([[2], [3]], { inputs: [[9], [0.25]] }),
    [1.2 * 3 - 0.5 * 2 + 0.25],
    1e-10,
  );
});

Deno.test("delays are found, and feedthrough uses the input at the predicted instant", () => {
  const train = { episodes: [driven(300, 1, 0.7)] };
  const test = { episodes: [driven(100, 5, 0.7)] };
  const model = fit(train, { feedthrough: true });
  assert.deepEqual([model.delays, model.parameterCount], [1, 36]);
  assertBelow(evaluate(model, test).freeRun[0], 1e-10);
  assertBelow(0.1, evaluate(fit(train, linear), test).freeRun[0]);
});

Deno.test("a forecast sees no state after its warm-up, and ends with the inputs", () => {
  const model = fit({ episodes: [driven(100, 1)] }, { ...linear, delays: 1 });
  const { states, inputs } = driven(20, 7);
  const blanked = {
    episodes: [{ inputs, states: states.map((row, i) => i < 5 ? row : [i % 2 ? NaN : 99]) }],
  };
  assertClose(forecast(model, blanked, { warmup: 5 })[0].states, states.slice(4), 1e-10);
  assert.equal(forecast(model, blanked, { warmup: 5, steps: 50 })[0].states.length, 17);
  assert.throws(() => forecast(model, blanked, { warmup: 1 }), /warmup: expected at least 2 rows/);
  assert.throws(
    () => forecast(model, blanked, { warmup: 30 }),
    /too few rows: found 20.*needed 30/,
  );
  assert.throws(() => model.predict([1], { inputs }), /expected at least 2 rows/);
  assert.throws(
    () => model.rollout(states.slice(0, 2), { steps: 3 }),
    /inputs: expected 4 rows of u1, found none/,
  );
  assert.throws(() => model.predict([[1], [NaN]], { inputs }), /start, row 1: .*found \[NaN\]/);
});

Deno.test("an angle that wraps in the file, in radians or degrees, is followed round", () => {
  const spinning = (seed) =>
    simulate(pendulum, { dt: 0.05, steps: 150, episodes: 8, start: [0, 3.5], seed });
  for (const [period, center] of [[2 * Math.PI, 0], [360, 180]]) {
    const wrap = (angle) => (angle *= period / (2 * Math.PI)) - turnsFrom(center, angle, period);
    const wrapped = (seed) => ({
      ...spinning(seed),
      episodes: spinning(seed).episodes.map(({ states }) => ({
        states: states.map((value, at) => at % 2 ? value : wrap(value)),
      })),
    });
    const model = fit(wrapped(1), {
      predictor: edmd({ degree: 4 }),
      clusters: 6,
      delays: 0,
      iterations: 15,
    });
    const [{ states, measured }] = forecast(model, wrapped(1));
    assert.ok(measured.some(([angle], i) => Math.abs(angle - measured[i - 1]?.[0]) > period / 2));
    assert.ok(states.every(([angle]) => Math.abs(angle - center) <= period / 2));
    assertBelow(evaluate(model, wrapped(1), { steps: 100 }).freeRun[0], period / 200);
  }
});

Deno.test("too few rows are refused with the number found and needed", () => {
  assert.throws(
    () => fit({ episodes: [{ states: randomRows(3, 2) }] }),
    /found 3 rows, which give 2 usable steps.*needs 4 steps/,
  );
  assert.throws(
    () => fit({ episodes: [{ states: randomRows(9, 1) }] }, { delays: 4 }),
    /with 4 delays needs 7 steps, or 12 rows/,
  );
  assert.throws(
    () => fit({ episodes: [{ states: randomRows(9, 1) }] }, { feedthrough: true }),
    /feedthrough: expected inputs/,
  );
  assert.throws(
    () => fit({ episodes: [{ states: randomRows(9, 1), inputs: randomRows(8, 1) }] }),
    /expected 9 rows like its states, found 8/,
  );
  assert.throws(() => fit({ x: [[1]], y: [[1]] }, { delays: 2 }), /delays: expected a recording/);
});

Deno.test("a fold holds out one block, and the rows around it become separate episodes", () => {
  const count = (from, to) => Array.from({ length: to - from }, (_, i) => [from + i]);
  const { train, test } = holdOut(
    checkRecording({ episodes: [{ states: count(0, 5) }, { states: count(5, 12) }] }),
    { fold: 1, folds: 3 },
  );
  const rows = ({ episodes }) => episodes.map(({ states }) => toRows(states, 1));
  assert.deepEqual([rows(train), rows(test)], [[count(0, 4), count(8, 12)], [
    count(4, 5),
    count(5, 8),
  ]]);
});

Deno.test("episodes may wrap their degrees in different ways", () => {
  const turning = (offset) => ({
    states: Array.from({ length: 90 }, (_, i) => [(11 * i + offset) % 360 - offset]),
  });
  const model = fit({ episodes: [turning(0), turning(180)], angles: ["x1"] }, {
    ...linear,
    delays: 0,
  });
  assertClose(model.predict([100]), [111], 1e-9);
});
