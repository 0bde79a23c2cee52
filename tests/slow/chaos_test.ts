// Default fits of chaotic records. The flows are simulated here.

import assert from "node:assert/strict";
import { lorenz96 } from "../../bench/flows/wide.ts";
import { diagnose, fit, lorenz, simulate } from "../../mod.ts";
import { columnDeviations, toRows } from "../../numerics/linear/matrix.ts";
import { mean } from "../../numerics/statistics/descriptive.ts";
import { heldOutGrid } from "../../report/model/held_out_table.ts";
import { modelText } from "../../report/model/model_summary.ts";
import { kernelFamily } from "../../search/autoregression/families.ts";
import { stepsValid } from "../../stages/chaos_scores.ts";
import { assertBelow } from "../helpers/assert_close.ts";
import { fitWith } from "../helpers/models.ts";
import { generate } from "../helpers/plants.ts";

/** Lorenz's x over 80 time units, after it has reached the attractor. */
function channel(dt, seed) {
  const { episodes: [{ states }] } = simulate(lorenz, { dt, steps: Math.round(85 / dt), seed });
  return toRows(states, 3).slice(Math.round(5 / dt)).map(([x]) => [x]);
}

/** The mean valid steps of eight runs that start after the first `trained` rows. */
function meanValid(model, { seen, exact = seen, trained, steps }) {
  const deviations = columnDeviations(Float64Array.from(exact.flat()), exact[0].length);
  return mean(generate(8, (k) => {
    const first = trained + Math.floor(k * (exact.length - trained - steps) / 8);
    const { states } = model.rollout(seen.slice(first - 3 * model.delays - 1, first), { steps });
    return stepsValid(
      { predicted: states, truth: exact.slice(first - 1, first + steps) },
      deviations,
    );
  }));
}

/** From 30 time units. */
function validTime(dt, { noise, seed }) {
  const exact = channel(dt, seed);
  const errors = generate(exact.length, (_, normal) => noise * normal(), seed);
  const seen = exact.map(([x], k) => [x + errors[k]]);
  const trained = Math.round(30 / dt);
  const model = fitWith(kernelFamily, { episodes: [{ states: seen.slice(0, trained) }] });
  return dt * meanValid(model, { seen, exact, trained, steps: Math.round(10 / dt) });
}

for (const [noise, least] of [[0, 2.2], [0.4, 1]]) {
  Deno.test(`one channel with noise ${noise} is valid for ${least}, also ten times as finely, in two records of three`, () => {
    for (const dt of [0.03, 0.003]) {
      const times = [1, 2, 3].map((seed) => validTime(dt, { noise, seed }));
      assert.ok(times.filter((time) => time > least).length >= 2, `${dt}: ${times}`);
    }
  });
}

Deno.test("a default fit of it is a kernel that beats parroting, says so, and never leaves the data", () => {
  const recording = { dt: 0.03, episodes: [{ states: channel(0.03, 4).slice(0, 1000) }] };
  const model = fit(recording, { effort: "quick" });
  assert.match(modelText(model), /^kernel model/);
  const { verdict, warnings } = diagnose(model, recording);
  assert.match(verdict, /The valid time is about [\d.]+, or \d+ steps/);
  assert.deepEqual(warnings, []);
  const { columns, rows } = heldOutGrid(model);
  const valid = rows.find(({ label }) => label === "valid steps").entries.map(({ text }) =>
    parseInt(text)
  );
  assert.equal(columns.at(-1).title, "parroting");
  assertBelow(valid.at(-1), valid[0]);
  const { states } = model.rollout(generate(model.delays + 1, (k) => [100 * (-1) ** k]), {
    steps: 5000,
  });
  assertBelow(Math.max(...states.slice(1).flat().map(Math.abs)), 30);
});

Deno.test("one slow pulse between long rests gets no model that is far behind the last value", () => {
  const edge = (row, at) => 1 / (1 + Math.exp((at - row) / 25));
  const states = generate(2400, (row, normal) =>
    [0, 20].map((lag) => {
      const level = 150 * (edge(row - lag, 700) - edge(row - lag, 1800));
      return 2 * Math.round((level + 0.3 * normal()) / 2);
    }));
  const { columns, rows } = heldOutGrid(fit({ episodes: [{ states }] }));
  const last = columns.findIndex(({ title }) => title === "last value");
  for (const { entries } of rows.filter(({ label }) => label.startsWith("one-step"))) {
    assertBelow(Number(entries[0].text), 3 * Number(entries[last].text));
  }
});

Deno.test("twenty states get a sparse polynomial, which is valid for 40 steps", () => {
  const seen = lorenz96(20, 3000, 2);
  const model = fit({ episodes: [{ states: seen.slice(0, 1000) }] }, { effort: "quick" });
  assert.match(modelText(model), /^sparse polynomial/);
  assertBelow(40, meanValid(model, { seen, trained: 1000, steps: 200 }));
});
