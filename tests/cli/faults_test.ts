// Bounds, made starts and residuals, from the command line and in the library.

import assert from "node:assert/strict";
import { evaluate, fit, forecast, loadModel, readCsv, saveModel } from "../../mod.ts";
import { surprisingStretches } from "../../trajectories/residuals.ts";
import { assertBelow, assertClose } from "../helpers/assert_close.ts";
import { Folder, parseCsv } from "../helpers/cli.ts";
import { csvOf, generate, LINEAR } from "../helpers/plants.ts";

/** Rows of t, heater and temp. A window stands open from row 200 to 215 if `loss` is given. */
function room({ loss = 0, seed = 1 } = {}) {
  let [temp, heater] = [15, 0.3];
  return generate(400, (k, normal) => {
    if (k % 13 === 12) heater = Math.min(1, Math.abs(0.5 * normal()));
    const row = [k, heater, temp + 0.02 * normal()];
    temp += 0.05 * (10 - temp) + 1.5 * heater - (k >= 199 && k < 215 ? loss : 0);
    return row;
  }, seed);
}

const HEADER = "t,heater,temp";
const read = (rows) =>
  readCsv([{ name: "a.csv", content: csvOf(HEADER, rows) }], { inputs: ["heater"] });
const MODEL = fit(read(room()), LINEAR);
const FILES = {
  "m.json": saveModel(MODEL),
  "fault.csv": csvOf(HEADER, room({ loss: 0.4, seed: 2 })),
  "inputs.csv": csvOf("t,heater", generate(30, (k) => [k, 0.5])),
};

Deno.test("residuals locate a fault, and the report marks it", async () => {
  using folder = new Folder(FILES);
  const { stderr } = await folder.succeed(
    "score",
    "m.json",
    "fault.csv",
    "--rows",
    "50:",
    "--residuals",
    "r.csv",
    "--report",
    "r.html",
  );
  assert.match(stderr, /surprise the model.* in rows 200 to 21[5-7]\n/);
  assert.match(folder.read("r.html"), />surprising</);
  const rows = folder.csv("r.csv");
  assert.deepEqual(Object.keys(rows[0]), [
    "row",
    "temp_predicted",
    "temp_residual",
    "temp_surprise",
  ]);
  const measured = room({ loss: 0.4, seed: 2 });
  for (const { row, temp_predicted, temp_residual, temp_surprise } of rows) {
    assertClose(Number(temp_predicted) + Number(temp_residual), measured[row][2], 1e-12);
    if (row >= 200 && row <= 215) assertBelow(Number(temp_surprise), -5);
    else if (row < 200 || row > 240) assertBelow(Math.abs(temp_surprise), 4.5);
  }
  await folder.succeed("score", "m.json", "fault.csv", "--residuals", "r.csv");
  await folder.reject(
    ["score", "m.json", "fault.csv", "--residuals", "inputs.csv"],
    /not a file of residuals/,
  );
});

Deno.test("a sound record's surprises have the size 1, and none stands out", () => {
  const { residuals } = evaluate(MODEL, read(room({ seed: 3 })), { residuals: true });
  assertClose(Math.hypot(...residuals.map(({ surprise }) => surprise[0])) / 20, 1, 0.15);
  assert.deepEqual(surprisingStretches(residuals), []);
});

Deno.test("a file of inputs runs from given states, or from rest", async () => {
  using folder = new Folder({ ...FILES, "other.csv": csvOf("t,heater,T", room()) });
  const temps = ({ stdout }) => parseCsv(stdout).map(({ temp }) => Number(temp));
  const given = await folder.succeed("predict", "m.json", "inputs.csv", "--start", "temp=15");
  assertClose(temps(given), generate(29, (k) => 25 - 10 * 0.95 ** (k + 1)), 0.003);
  const resting = await folder.succeed("predict", "m.json", "inputs.csv");
  assertClose(temps(resting), Array(29).fill(25), 0.003);
  assert.match(resting.stderr, /only inputs, so the run starts from rest/);
  await folder.reject(["predict", "m.json", "inputs.csv", "--start", "tmp=15"], /"tmp".*temp/);
  await folder.reject(["predict", "m.json", "other.csv"], /no column "temp"/);

  const blank = {
    episodes: [{ states: generate(30, () => [NaN]), inputs: generate(30, () => [0.5]) }],
  };
  const [{ states }] = forecast(MODEL, blank, { start: { temp: 15 } });
  assert.deepEqual(states.flat(), [15, ...temps(given)]);
});

Deno.test("forecasts and bands keep to the bounds that a model remembers", async () => {
  using folder = new Folder({ "a.csv": csvOf(HEADER, room()) });
  const fitting = [
    "fit",
    "a.csv",
    "--inputs",
    "heater",
    "--degree",
    "1",
    "--clusters",
    "1",
    "--out",
    "m.json",
  ];
  const { stderr } = await folder.succeed(...fitting, "--bounds", "temp=18:22");
  assert.match(stderr, /"temp" lies beyond its bounds/);
  const rows = parseCsv(
    (await folder.succeed("predict", "m.json", "a.csv", "--uncertainty")).stdout,
  );
  for (const keys of [["temp"], ["temp_low", "temp_high"]]) {
    const values = rows.flatMap((row) => keys.map((key) => Number(row[key])));
    assert.deepEqual([Math.min(...values), Math.max(...values)], [18, 22]);
  }
  const model = loadModel(folder.read("m.json"));
  const start = generate(model.delays + 1, () => [40]);
  assert.deepEqual(model.predict(start, { inputs: start.map(() => [1]) }), [22]);
  await folder.reject([...fitting, "--bounds", "temp=5:1"], /Expected a low and a high/);
  await folder.reject([...fitting, "--bounds", "heater=0:"], /bounds: found "heater"/);
});
