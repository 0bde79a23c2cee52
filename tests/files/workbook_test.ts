import assert from "node:assert/strict";
import {
  lengthsOf,
  lines,
  read,
  readAny,
  ring,
  statesOf,
  workbookParts,
  zipFile,
} from "../helpers/files.ts";

const VALUES = Array.from({ length: 200 }, (_, i) => ring(i / 10));
const book = (rows, format) => zipFile(workbookParts({ A: rows }, format));

Deno.test("numeric cells are numbers under any decimal mark, and only text follows it", async () => {
  const file = book([["a", "b"], [5.346, "1,5"], [1.25, "2,25"], [2.001, "1.000,5"]]);
  for (const decimal of ["comma", undefined]) {
    assert.deepEqual(statesOf(await readAny(file, { decimal })), [[[5.346, 1.5], [1.25, 2.25], [
      2.001,
      1000.5,
    ]]]);
  }
});

Deno.test("an inline string is read once, without its phonetics, and escapes are undone", async () => {
  const inline = (text) => ({
    xml: `<c t="inlineStr"><v>${text}</v><is><t>${text}</t><rPh><t>9</t></rPh></is></c>`,
  });
  const recording = await readAny(
    book([
      ["Speed_x000D_\n[rpm]", "a_x005F_x0041_"],
      ...[53, 7, 21].map((value) => [inline(value), value % 4]),
    ]),
  );
  assert.deepEqual([recording.states, statesOf(recording)], [["Speed [rpm]", "a_x0041_"], [[
    [53, 1],
    [7, 3],
    [21, 1],
  ]]]);
});

Deno.test("dates, long spans and fast clocks keep their steps", async () => {
  for (
    const [format, start, step, creep = 0] of [
      ["dd/mm/yyyy", 45_000, 86_400],
      ["[h]:mm:ss", 0, 3600],
      ["[mm]:ss", 400, 3600],
      ["h:mm:ss", 0, 3600],
      ["yyyy-mm-dd hh:mm:ss.000", 45_000.5, 0.0025],
      ["yyyy-mm-dd hh:mm", 45_000, 900, 2e-11],
    ]
  ) {
    const rows = VALUES.map((row, i) => [{ days: start + i * (step / 86_400 + creep) }, ...row]);
    const recording = await readAny(book([["when", "x", "v"], ...rows], format));
    assert.deepEqual([format, recording.dt, lengthsOf(recording)], [format, step, [200]]);
  }
});

Deno.test("a merged header gives each column its group's name, in a workbook and as CSV", async () => {
  const rows = [
    ["Time [s]", "Valve", "Level", ""],
    ["", "", "upper", "lower"],
    ...VALUES.map(([x, v], i) => [i / 10, i % 3, x, v]),
  ];
  for (const { states, dt } of [await readAny(book(rows)), read(lines(rows))]) {
    assert.deepEqual([states, dt], [["Valve", "Level upper", "Level lower"], 0.1]);
  }
});

Deno.test("the main part is where the package says, and its links are relative to it", async () => {
  const parts = workbookParts({ A: [["x", "v"], ...VALUES] });
  const file = zipFile({
    "_rels/.rels": '<R><Relationship Type="x/officeDocument" Target="/my book/main.xml"/></R>',
    "my book/main.xml": parts["xl/workbook.xml"],
    "my book/_rels/main.xml.rels": '<R><Relationship Id="s0" Target="../data/./one.xml"/></R>',
    "data/one.xml": parts["xl/s0.xml"],
  });
  assert.deepEqual(statesOf(await readAny(file)), [VALUES]);
});
