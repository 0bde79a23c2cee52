// What takes many fits: convergence, error bars, corrections and updates.

import assert from "node:assert/strict";
import { CHANGES, testError, weekAfter } from "../../bench/equations/changes.ts";
import { guessed, PLANTS, recordOf } from "../../bench/equations/plants.ts";
import { behaviourOf } from "../../analysis/behaviour.ts";
import { evaluate, fit, linearize, loadModel, saveModel } from "../../mod.ts";
import { changesFrom } from "../../report/model/changes_text.ts";
import { correctionOf, parametersOf } from "../../report/model/equation_text.ts";
import { assertBelow, assertClose, assertPassRate } from "../helpers/assert_close.ts";
import { Folder, parseCsv } from "../helpers/cli.ts";
import { fixture } from "../helpers/data.ts";
import { read } from "../helpers/files.ts";

const MOTOR = Deno.readTextFileSync(new URL("../../examples/motor.yaml", import.meta.url));
const caseOf = (name, ...inputs) => read(fixture(`physics/${name}.csv`), { inputs });
const QUICK = { effort: "quick" };
const shareOf = (flags) => flags.filter(Boolean).length / flags.length;

Deno.test("from guesses three times off, nine fits in ten converge, and 88% of intervals hold", () => {
  const fits = PLANTS.flatMap((plant) =>
    [101, 102, 103, 104].map((seed) => {
      const model = fit(recordOf(plant, { seed }), {
        equations: guessed(plant, seed),
        correction: false,
      });
      return Object.entries(parametersOf(model)).map(([name, { value, error }]) => ({
        share: Math.abs(value / plant.truth[name] - 1),
        errors: Math.abs(value - plant.truth[name]) / error,
      }));
    })
  );
  const isNear = ({ share, errors }) => share < 0.05 || (errors < 4 && share < 0.5);
  assertBelow(0.9, shareOf(fits.map((gaps) => gaps.every(isNear))));
  assertBelow(0.88, shareOf(fits.flat().map(({ errors }) => errors < 1.96)));
});

Deno.test("a correction finds the friction that the equations lack, and spoils no parameter", () => {
  const lacking = MOTOR.replace(/ - friction.*/, "").replace(/ +friction: .*\n/, "");
  const model = fit(caseOf("motor", "u"), { equations: lacking, ...QUICK });
  const [{ to, term }] = correctionOf(model);
  assert.deepEqual([to, /^tanh\(w/.test(term)], ["the derivative of w", true]);
  assertClose(parametersOf(model).gain.value / 5, 1, 0.03);
  assertBelow(evaluate(model, caseOf("motor_test", "u"), { warmup: 20 }).freeRun[0], 0.12);
  assert.deepEqual(correctionOf(fit(caseOf("motor", "u"), { equations: MOTOR, ...QUICK })), []);
});

Deno.test("without equations, the motor's gain at rest is said to be in doubt", () => {
  const { notes } = linearize(fit(caseOf("motor", "u")), { at: { u: 0 } });
  assert.match(notes.join("\n"), /cannot tell the sign|never stays near/);
});

Deno.test("a slow lag that one input drives has its true size", () => {
  const { modes: [slow] } = behaviourOf(fit(caseOf("two-lags", "u1", "u2"), QUICK));
  assertClose([1 / slow.decayRate / 30, slow.size / 0.43], [1, 1], 0.15);
});

Deno.test("a gain's interval holds the truth in ten fits of twelve, and is not merely wide", () => {
  const found = PLANTS.filter(({ gain }) => gain).flatMap((plant) =>
    [101, 102, 103].map((seed) => {
      const model = loadModel(saveModel(fit(recordOf(plant, { seed, rows: 600 }), QUICK)));
      const u = (plant.input.low + plant.input.high) / 2;
      const { gain: [[gain]], errors: { gain: [[error]] } } = linearize(model, { at: { u } });
      return { miss: Math.abs(gain - plant.gain(u, plant.truth)), error, gain };
    })
  );
  assertBelow(0.8, shareOf(found.map(({ miss, error }) => miss < 1.96 * error)));
  assertBelow(0.8, shareOf(found.map(({ gain, error }) => error < 0.12 * gain)));
});

Deno.test("an update mends most of eight changes in ten, and loses nothing without one", () => {
  const gains = [...new Set(CHANGES.map(({ plant }) => plant))].flatMap((plant) => {
    const from = fit(recordOf(plant, { seed: 101 }), QUICK);
    const ratioAfter = (change) => {
      const { rows, test } = weekAfter(change, 101);
      return testError(loadModel(saveModel(fit(rows, { from }))), test) / testError(from, test);
    };
    assertBelow(ratioAfter({ plant, truth: plant.truth }), 1.05);
    return CHANGES.filter((change) => change.plant === plant).map(ratioAfter);
  });
  assertBelow(0.75, shareOf(gains.map((ratio) => ratio < 0.7)));
});

Deno.test("an update without equations finds that the second tank holds more, for two seeds of three", () => {
  const found = [1, 2, 3].map((seed) => {
    const from = fit(caseOf("tank", "q"), { seed });
    const updated = fit(caseOf("week2", "q"), { from, seed });
    const [, rise] =
      changesFrom(from, updated).join("\n").match(/gain of q on h2 rose by (\d+)%/) ?? [];
    const [before, after] = [from, updated].map((model) =>
      evaluate(model, caseOf("week2_test", "q")).freeRun[1]
    );
    return [Number(rise), after / before];
  });
  const isRight = ([rise, share]) => rise >= 15 && rise < 40 && share < 1 / 3;
  assertPassRate(found.map(isRight), 2 / 3, found.join("; "));
});

Deno.test("a file of equations is a system, a model, and the start of an update", async () => {
  using folder = new Folder({
    "tanks.yaml": fixture("equations-v1.yaml"),
    "motor.yaml": MOTOR,
    "motor.csv": fixture("physics/motor.csv"),
    "spec.yaml": `system: ./tanks.yaml
seeds: [1]
sample: { sampler: trajectory, start: [1, 2], n: 400, dt: 2 }
fit: { methods: { linear: { degree: 1, clusters: 1 } } }
`,
  });
  const { stdout } = await folder.succeed("simulate", "tanks.yaml", "--dt", "2", "--steps", "5");
  const [{ lower, level, "pump speed": pump }] = parseCsv(stdout);
  assert.ok(Number(level) === Number(lower) + 0.5 && pump >= 0.5 && pump <= 1.5);
  await folder.succeed("pipeline", "spec.yaml", "--out", "out");
  assertBelow(Number(folder.csv("out/results.csv")[0].value), 0.05);

  const flags = ["--equations", "motor.yaml", "--correction", "off", "--report", "m.html"];
  await folder.succeed("fit", "motor.csv", ...flags, "--out", "m.json");
  assert.match(folder.read("m.html"), /friction/);
  const { parameters, gainErrors } = JSON.parse(
    (await folder.succeed("inspect", "m.json", "--json")).stdout,
  );
  assert.deepEqual(Object.keys(parameters.drag), ["value", "error"]);
  assert.ok(gainErrors[0][0] > 0);

  const old = folder.read("m.json");
  await folder.reject(["fit", "motor.csv", "--from", "m.json", "--out", "m.json"], /m\.json/);
  const again = await folder.succeed("fit", "motor.csv", "--from", "m.json", "--out", "n.json");
  assert.match(again.stdout, /changed +nothing/);
  assert.equal(folder.read("m.json"), old);
  folder.write("motor.yaml", MOTOR.replace("drag * w", "darg * w"));
  await folder.reject(
    ["fit", "motor.csv", ...flags, "--out", "n.json"],
    /motor\.yaml:8: .*"drag"/,
  );
});
