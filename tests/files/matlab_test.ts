// The layouts in which MATLAB, Simulink, dSPACE, Modelica and Octave keep a record.

import assert from "node:assert/strict";
import { readFiles } from "../../mod.ts";
import {
  cells,
  lengthsOf,
  level4File,
  matFile,
  object,
  octaveText,
  opaque,
  readAny,
  ring,
  statesOf,
  structs,
} from "../helpers/files.ts";

const range = (count, at) => Array.from({ length: count }, (_, i) => at(i));
const t = range(30, (i) => i / 10);
const [u, y] = [0, 1].map((j) => t.map((time) => ring(time)[j]));
const ROWS = t.map(ring);
const UNEVEN = range(30, (i) => (i + 0.45 * Math.sin(i * i)) / 10);
const refusal = (message) => ({ name: "InputError", message });

async function assertRead(file, expected, options) {
  const recording = await readAny(file, options);
  const found = { ...recording, values: statesOf(recording), lengths: lengthsOf(recording) };
  assert.deepEqual(
    Object.fromEntries(Object.keys(expected).map((key) => [key, found[key]])),
    expected,
  );
}

Deno.test("a solver's uneven time is known by its name, and never modelled", async () => {
  for (
    const variables of [{ tout: [UNEVEN], yout: [u, y] }, { data: { y: [u, y], t: [UNEVEN] } }]
  ) {
    const file = matFile(variables);
    await assert.rejects(readAny(file), refusal(/uneven steps.*Give --resample 0.1/));
    const { states, columns } = await readAny(file, { resample: 0.1 });
    assert.deepEqual([states.length, /^(tout|data\.t)$/.test(columns.time)], [2, true]);
  }
});

Deno.test("a structure with time gives its signals their labels, and their paths still work", async () => {
  const signals = structs(
    { values: [u], dimensions: [[1]], label: "valve" },
    { values: [y, u], dimensions: [[2]], label: "level" },
    { values: [y], dimensions: [[1]], label: "" },
  );
  const file = matFile({ out: { time: [t], signals, blockName: "rig/Scope" } });
  await assertRead(file, {
    states: ["valve", "level_1", "level_2", "out.signals_3.values"],
    dt: 0.1,
  });
  await assertRead(file, { states: ["valve"] }, { state: ["out.signals_1.values"] });
});

Deno.test("files whose structs are named after them are one record", async () => {
  const capture = {
    X: { Name: "", Data: [t] },
    Y: structs({ Name: "Voltage", Unit: "V", Data: [u] }, { Name: "Speed", Unit: "", Data: [y] }),
  };
  for (
    const [own, states] of [[capture, ["Voltage [V]", "Speed"]], [{ t: [t], u: [u], y: [y] }, [
      "run1.u",
      "run1.y",
    ]]]
  ) {
    const recording = await readFiles(
      ["run1", "run2"].map((name) => ({ name, content: matFile({ [name]: own }) })),
    );
    assert.deepEqual([recording.states, recording.dt, statesOf(recording)], [states, 0.1, [
      ROWS,
      ROWS,
    ]]);
  }
});

Deno.test("experiments in struct and cell arrays are episodes, and one can be named alone", async () => {
  const run = (rows) => ({ t: [t.slice(0, rows)], u: [u.slice(0, rows)], y: [y.slice(0, rows)] });
  for (const second of [30, 20]) {
    const runs = [run(30), run(second)];
    const layouts = [
      { runs: structs(...runs) },
      { runs: cells(...runs) },
      { u: cells(...runs.map(({ u }) => u)), y: cells(...runs.map(({ y }) => y)), Ts: [[0.1]] },
      { runs: cells(...runs.map((one) => Object.values(one).flat())) },
    ];
    for (const variables of layouts) {
      await assertRead(matFile(variables), { values: [ROWS, ROWS.slice(0, second)], dt: 0.1 });
    }
    await assertRead(matFile(layouts[0]), { lengths: [second] }, { state: ["runs_2.y"] });
    await assertRead(matFile(layouts[2]), { lengths: [second] }, { state: ["y_2"] });
    await assertRead(matFile(layouts[0]), { lengths: [5, 7] }, { state: ["y"], rows: [25, 37] });
  }
  await assertRead(matFile({ channels: cells([u], [y]) }), { values: [ROWS] });
});

Deno.test("an iddata gives its inputs, outputs, names and step", async () => {
  const fields = {
    OutputData: cells([y], [u]),
    InputData: cells([u], [y]),
    Ts: cells([[0.02]], [[0.02]]),
  };
  await assertRead(matFile({ z: object("iddata", fields) }), {
    states: ["z.y"],
    inputs: ["z.u"],
    dt: 0.02,
    lengths: [30, 30],
  });
  const named = { ...fields, OutputName: cells("speed"), InputName: cells("volts") };
  await assertRead(matFile({ z: object("iddata", named) }), {
    states: ["speed"],
    inputs: ["volts"],
  });
});

Deno.test("an object gets the line that converts it, also beside another error", async () => {
  await assert.rejects(
    readAny(matFile({ log: opaque("timetable") })),
    refusal(/run: writetimetable\(log, 'plain.csv'\)/),
  );
  await assert.rejects(
    readAny(matFile({ z: opaque("iddata"), u: [u] }), { state: ["z"] }),
    refusal(/no column "z".*\nnote: "z" is left out: an object of class iddata.*y = z.y;/),
  );
});

Deno.test("a whole name for the step wins, and a tie is a question", async () => {
  await assertRead(
    matFile({ y: [y], ctrl: { Ts: [[1]] }, pwm_dt: [[2]], Ts: [[0.01]], fs: [[100]] }),
    { dt: 0.01 },
  );
  const tied = matFile({ y: [y], ctrl: { Ts: [[1]] }, plant: { Ts: [[2]] } });
  await assert.rejects(readAny(tied), refusal(/may be 1 \("ctrl.Ts"\) or 2 \("plant.Ts"\).*--dt/));
  await assertRead(tied, { dt: 2 }, { dt: 2 });
  await assertRead(matFile({ t: [t], y: [y], dt: [[1]], Ts: [[2]] }), { dt: 0.1 });
});

Deno.test("a Modelica result has its variables' names, and an alias keeps its sign", async () => {
  const kind = ["Atrajectory", "1.1", "", "binTrans"].map((line) => line.padEnd(11));
  const file = level4File({
    Aclass: range(11, (k) => kind.map((line) => line[k]).join("")),
    name: ["Time", "mass", "body.v", "der(x)", "floor.f"].map((name) => name.padEnd(9)),
    dataInfo: [[0, 1], [1, 2], [2, 3], [2, 2], [2, -3]].map((place) => [...place, 0, -1]),
    data_1: [[0, 5], [2.9, 5]],
    data_2: t.map((time) => [time, ...ring(time)]),
  });
  await assertRead(file, {
    states: ["body.v", "der(x)"],
    values: [ROWS.map(([a, b]) => [b, a])],
    dt: 0.1,
  });
  await assertRead(file, { values: [y.map((value) => [-value])] }, { state: ["floor.f"] });
});

Deno.test("level 4, Octave's text and version 7.3 are read", async () => {
  const expected = { states: ["u", "y"], values: [ROWS], dt: 0.1 };
  await assertRead(level4File({ t: [t], u: [u], y: [y] }), expected);
  await assertRead(octaveText({ t, u, y }), expected);
  const file = Deno.readFileSync(new URL("../fixtures/experiments-7.3.mat.gz", import.meta.url));
  const values = [30, 12].map((rows) => range(rows, (i) => [i % 3, i * i % 11]));
  await assertRead(file, { values, dt: 0.25 });
});
