import assert from "node:assert/strict";
import { duffing, edmd, evaluate, fit, forecast, rollout, sample, simulate } from "../../mod.ts";
import { mean } from "../../numerics/statistics/descriptive.ts";
import { assertBelow, assertClose } from "../helpers/assert_close.ts";
import { Folder, parseCsv } from "../helpers/cli.ts";
import { csvOf, generate } from "../helpers/plants.ts";

const LINEAR = { predictor: edmd({ degree: 1 }), clusters: 1, delays: 0 };

/** x⁺ = 0.95 x + a unit disturbance, whose error k steps ahead is known. */
function wandering(rows, seed) {
  let x = 0;
  return { episodes: [{ states: generate(rows, (_, normal) => [x = 0.95 * x + normal()], seed) }] };
}

const errorAfter = (steps) => Math.sqrt((1 - 0.95 ** (2 * steps)) / (1 - 0.95 ** 2));

Deno.test("the band widens with the horizon and covers nine in ten, refined or not", () => {
  const [{ states }] = wandering(20_000, 2).episodes;
  const episodes = Array.from(
    { length: 200 },
    (_, k) => ({ states: states.slice(100 * k, 100 * k + 100) }),
  );
  for (const refine of [false, true]) {
    const model = fit(wandering(3000, 1), { ...LINEAR, refine, effort: "quick" });
    const runs = forecast(model, { episodes }, { warmup: 20, uncertainty: true });
    for (const [from, to] of [[0, 3], [40, 80]]) {
      const inside = runs.flatMap(({ uncertainty, measured }) =>
        uncertainty.slice(from, to).map(({ low, high }, k) =>
          Number(low[0] <= measured[from + k + 1][0] && measured[from + k + 1][0] <= high[0])
        )
      );
      assertClose(mean(inside), 0.9, 0.05, 1);
    }
    const widths = runs[0].uncertainty.map(({ low, high }) => high[0] - low[0]);
    assert.ok(widths.every((width, k) => width >= (widths[k - 1] ?? 0) - 1e-9));
    assertBelow(2 * widths[0], widths.at(-1));
  }
});

Deno.test("the reported error is an RMSE, and rolling errors are those so many steps ahead", () => {
  const model = fit(wandering(3000, 1), LINEAR);
  const { oneStep, freeRun } = model.candidates.find(({ chosen }) => chosen);
  assertClose(oneStep, [1], 0.05);
  assertClose(freeRun.errors, [errorAfter(Infinity)], 0.15);
  const { horizons } = evaluate(model, wandering(20_000, 2), { horizons: [1, 10] });
  assert.deepEqual(horizons.map(({ steps }) => steps), [1, 10]);
  assertClose(horizons.map(({ rmse }) => rmse[0]), [1, errorAfter(10)], 0.04);
  assert.throws(
    () => evaluate(model, wandering(20, 2), { horizons: [50] }),
    /no episode goes on for 50 steps/,
  );
});

Deno.test("columns are matched by name, and another step is refused", () => {
  const recording = simulate(duffing, { dt: 0.05, steps: 60, episodes: 6 });
  const options = { predictor: edmd({ degree: 3 }), clusters: 1, delays: 0 };
  const model = fit(recording, options);
  const swapped = {
    ...recording,
    states: ["v", "x"],
    episodes: recording.episodes.map(({ states }) => ({
      states: states.map((_, at) => states[at ^ 1]),
    })),
  };
  assert.deepEqual(evaluate(model, swapped), evaluate(model, recording));
  assert.throws(
    () => forecast(model, { ...recording, states: ["v", "w"] }),
    /expected the model's x, v, found v, w/,
  );
  for (const dt of [0.1, 1]) {
    assert.throws(
      () => evaluate(model, { ...swapped, columns: undefined, dt }),
      /expected the model's step, 0.05/,
    );
  }

  const run = (one, dt) =>
    rollout(one, {
      system: duffing,
      sample: sample(duffing, { sampler: "uniform", n: 9, dt }),
      horizons: [1],
      starts: [[1, 0.2]],
    })[0];
  assertClose(run(fit(swapped, options), 0.05).predicted, run(model, 0.05).predicted, 1e-6);
  assert.throws(() => run(model, 0.1), /expected the model's step/);
});

Deno.test("unknown keys and transposed data are named", () => {
  const { episodes: [{ states }] } = wandering(200, 1);
  assert.throws(() => fit({ episodes: [{ states, input: states }] }), /input/);
  assert.throws(() => fit({ x: states, y: states, step: 0.1 }), /step/);
  assert.throws(
    () => fit({ episodes: [{ states: [states.flat(), states.flat()] }] }),
    /transposed/,
  );
});

Deno.test("a forecast from the last measured row takes the later inputs, and keeps the file's times", async () => {
  let level = 5;
  const truth = generate(126, (k, normal) => {
    const row = [
      new Date(Date.UTC(2024, 2, 14, 0, 15 * k)).toISOString().slice(0, 19),
      normal() ** 2,
      level,
    ];
    level = 0.9 * level + 0.5 * row[1];
    return row;
  });
  using folder = new Folder({
    "river.csv": csvOf("time,rain,level", truth.map((row, k) => k < 120 ? row : row.with(2, ""))),
  });
  await folder.succeed("fit", "river.csv", "--inputs", "rain", "--out", "model.json");
  const [predicted, scored, inspected] = await Promise.all([
    folder.succeed("predict", "model.json", "river.csv", "--from-end", "--with-time"),
    folder.succeed(
      "score",
      "model.json",
      "river.csv",
      "--horizons",
      "1,10",
      "--json",
      "--report",
      "run.html",
    ),
    folder.succeed("inspect", "model.json", "--json"),
  ]);
  const rows = parseCsv(predicted.stdout);
  assert.deepEqual(rows.map(({ time }) => time), truth.slice(120).map(([time]) => time));
  assertClose(rows.map(({ level }) => Number(level)), truth.slice(120).map((row) => row[2]), 1e-6);
  assert.deepEqual(JSON.parse(scored.stdout).horizons.map(({ steps }) => steps), [1, 10]);
  assert.match(folder.read("run.html"), /model.json on river.csv[^]*<svg/);
  const { modes: [{ decayRate }], gains } = JSON.parse(inspected.stdout);
  assertClose([decayRate, gains[0][0]], [-Math.log(0.9) / 900, 5], 1e-4);
});
