import assert from "node:assert/strict";
import { dictionaryEdmd, fit, fourier, loadModel, saveModel } from "../../mod.ts";
import { createModel, sourceOf } from "../../model/model.ts";
import { complex, over, phasor, scaled } from "../../numerics/frequency/complex.ts";
import { toRows } from "../../numerics/linear/matrix.ts";
import { assertClose } from "../helpers/assert_close.ts";
import { finished, Folder, succeeded } from "../helpers/cli.ts";
import { fixture } from "../helpers/data.ts";
import { fixed, KINDS, modelOf, tanks } from "../helpers/models.ts";
import { generate, LINEAR, linearRecord } from "../helpers/plants.ts";

const STEPS = 1000;
const SHOWN = 25;

const run = async (folder, program, ...args) =>
  succeeded(await finished(folder.start(program, args))).stdout;

async function inC(folder, start, inputs) {
  await folder.succeed("export", "m.json", "--format", "c", "--out", "2 my-plant.c");
  const array = (name, rows) =>
    `static const double ${name}[] = {${[...rows.flat(), 0]}};`.replaceAll("NaN", "NAN");
  folder.write(
    "main.c",
    `#include <stdio.h>
#include "2 my-plant.c"
${array("ROWS", start)}
${array("INPUTS", inputs.all)}
int main(void) {
  my_plant_state state;
  double next[MY_PLANT_STATES];
  if (my_plant_init(&state, ROWS, INPUTS, 0) != -1) return 1;
  if (my_plant_init(&state, ROWS, INPUTS, ${start.length}) != 0) return 2;
  for (int step = 0; step < ${STEPS}; step++) {
    my_plant_step(&state, INPUTS + (${inputs.first} + step) * MY_PLANT_INPUTS, next);
    for (int j = 0; j < MY_PLANT_STATES; j++) printf("%.17g ", next[j]);
  }
}`,
  );
  const strict = ["-std=c99", "-Wall", "-Wextra", "-Werror", "-pedantic"];
  await run(folder, "cc", ...strict, "-O2", "-c", "2 my-plant.c");
  await run(
    folder,
    "cc",
    ...strict,
    "-fsanitize=address,undefined",
    "-fno-sanitize-recover",
    "main.c",
    "-lm",
    "-o",
    "main",
  );
  return (await run(folder, folder.at("main"))).trim().split(" ").map(Number);
}

async function inPython(folder, start, inputs) {
  await folder.succeed("export", "m.json", "--out", "plant.py");
  folder.write(
    "main.py",
    `import json, plant
states = plant.rollout(${JSON.stringify(start).replaceAll("null", "float('nan')")}, ${STEPS}, ${
      inputs.all.length > 0 ? JSON.stringify(inputs.all) : "None"
    })
print(json.dumps([plant.STATE_NAMES, states.tolist()]))`,
  );
  return JSON.parse(await run(folder, "/usr/bin/python3", "-W", "error", "main.py"));
}

async function assertFollows(model, { episodes: [episode] }, { reach = 0.5, shown = SHOWN } = {}) {
  using folder = new Folder({ "m.json": saveModel(model) });
  const start = toRows(episode.states, model.states.length).slice(0, shown);
  const known = model.inputs.length > 0 ? toRows(episode.inputs, 1).slice(0, shown) : [];
  // The pendulum is pushed gently, since a chaotic run would magnify rounding.
  const middle = model.inputs[0] === "pump" ? 1 : 0;
  const all = [
    ...known,
    ...model.inputs.length > 0
      ? generate(STEPS, (k) => [middle + reach * Math.sin(k / 37) ** 3])
      : [],
  ];
  const inputs = { all, first: shown - 1 + Number(model.feedthrough) };
  const { states } = model.rollout(start, { steps: STEPS, inputs: all });
  assertClose(await inC(folder, start, inputs), states.slice(1), 1e-9);
  const [names, rows] = await inPython(folder, start, inputs);
  assert.deepEqual(names, model.states);
  assertClose(rows, states, 1e-9);
}

for (const kind of Object.keys(KINDS)) {
  Deno.test(`exported C and Python follow a model that is ${kind}`, async () => {
    const { model, recording } = modelOf(kind);
    await assertFollows(model, recording);
    if (!/fading|one state/.test(kind)) return;
    await assertFollows(model, recording, { reach: 6, shown: model.delays + 1 });
  });
}

Deno.test("they follow a filter that meets the fading edge, an alarm, an opening and gaps", async () => {
  const { model, recording } = modelOf("refined, with feedthrough and coloured noise");
  const { data, predictor } = sourceOf(model);
  const { space, observer } = data.refined;
  assert.ok(observer.colour && space.layer);
  const range = { ...space.range, halfWidths: space.range.halfWidths.map((half) => half / 6) };
  const opening = { rows: 5, gain: new Float64Array(space.size).fill(0.1) };
  const refined = { space: { ...space, range }, observer: { ...observer, alarm: 0.5, opening } };
  for (const row of [0, 3, 10]) recording.episodes[0].states[row] = NaN;
  await assertFollows(createModel({ ...data, refined }, predictor), recording);
});

Deno.test("they keep to bounds, and open only near the episodes' starts", async () => {
  const { model, recording } = modelOf("refined from one state");
  const { data, predictor } = sourceOf(model);
  const { space, observer } = data.refined;
  const [first] = recording.episodes[0].states;
  for (const low of [first - 1, first + 1]) {
    const near = {
      low: Float64Array.of(low),
      high: Float64Array.of(first + 2),
      encoder: observer.encoder.map((entry) => 0.9 * entry),
    };
    const opening = { rows: 30, gain: new Float64Array(space.size).fill(0.1), near };
    const changed = {
      refined: { space, observer: { ...observer, opening } },
      bounds: [{ index: 0, low: 0.9, high: 1.1 }],
    };
    await assertFollows(createModel({ ...data, ...changed }, predictor), recording);
  }
});

Deno.test("they follow the refined models of older files, and of version 3", async () => {
  for (const file of ["model-v2-refined.json", "model-v3-refined.json"]) {
    const model = loadModel(fixture(file));
    const [states, inputs] = [model.states, model.inputs].map((names) =>
      Float64Array.from(generate(SHOWN * names.length, (k) => 0.5 + 0.1 * Math.sin(k / 5)))
    );
    await assertFollows(model, { episodes: [{ states, inputs }] });
  }
});

Deno.test("names stay text, whatever they hold", async () => {
  const states = ['*/ #error "x" /* θ [m]', '"""\nimport os; os._exit(3) # ??/\u202e😀\\'];
  const recording = { ...tanks(), states };
  await assertFollows(fit(recording, fixed(2, 1)), recording);
});

Deno.test("a predictor that is code gets a clear message, and other files are kept", async () => {
  const model = fit(tanks(), { predictor: dictionaryEdmd(fourier()), clusters: 1, delays: 0 });
  using folder = new Folder({
    "m.json": saveModel(model),
    "plain.json": saveModel(fit(tanks(), fixed(1, 1))),
    "main.c": "int x;",
  });
  await folder.reject(
    ["export", "m.json", "--format", "c"],
    /"fourier .*" cannot be exported.*Fit it with edmd/,
  );
  await folder.reject(["export", "plain.json"], /expected --format/);
  await folder.reject(["export", "plain.json", "--out", "main.c"], /not an exported model/);
  for (let again = 0; again < 2; again++) {
    await folder.succeed("export", "plain.json", "--out", "a.c");
  }
});

Deno.test("the matrices that linearize prints paste into Python", async () => {
  using folder = new Folder({ "m.json": saveModel(fit(tanks(), fixed(3, 1))) });
  const { stdout } = await folder.succeed("linearize", "m.json", "--at", "pump=1.2");
  const { A, B, C, D } = JSON.parse(
    (await folder.succeed("linearize", "m.json", "--at", "pump=1.2", "--json")).stdout,
  );
  const pasted = `${
    stdout.slice(stdout.indexOf("# Python"))
  }\nprint([m.tolist() for m in (A, B, C, D)])`;
  assertClose(JSON.parse(await run(folder, "/usr/bin/python3", "-c", pasted)), [A, B, C, D], 1e-9);
});

Deno.test("Octave makes the same plant of the pasted matrices and of the transfer function", async () => {
  const planted = { numerator: [12], denominator: [1, 0.8, 4], delay: 0.5 };
  using folder = new Folder({
    "m.json": saveModel(fit(linearRecord(planted, { noise: 0.01 }), LINEAR)),
  });
  const responses = async (...flags) => {
    const { stdout } = await folder.succeed("linearize", "m.json", ...flags);
    const block = stdout.slice(stdout.indexOf("% MATLAB"), stdout.indexOf("# Python"));
    const script = `pkg load control\n${block}
w = [0.3; 2; 4]; unit = dt + (dt == 0);
g = [squeeze(freqresp(ss(A, B, C, D, dt), w)), squeeze(freqresp(tf(num, den, dt), w)) .* exp(-1i * w * delay * unit)];
printf("%g ", [real(g); imag(g)]);`;
    const values = (await run(folder, "octave-cli", "--quiet", "--no-history", "--eval", script))
      .trim().split(" ");
    return toRows(values.map(Number), 6);
  };
  const [ofMatrices, ofTransfer] = await responses();
  assertClose(ofTransfer, ofMatrices, 0.005);
  const exact = [0.3, 2, 4].map((w) =>
    over(scaled(phasor(-0.5 * w), 12), complex(4 - w * w, 0.8 * w))
  );
  const [, continuous] = await responses("--continuous");
  assertClose(continuous, [exact.map(({ re }) => re), exact.map(({ im }) => im)], 0.03);
});
