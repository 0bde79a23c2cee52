import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gunzipSync, gzipSync } from "node:zlib";
import { InputError, loadModel } from "../../mod.ts";
import { filesOf } from "../../files/sources.ts";
import { DATE_FORMS } from "../helpers/date_forms.ts";
import { fc } from "../helpers/fast_check.ts";
import {
  compressed,
  level4File,
  lines,
  matFile,
  octaveText,
  read,
  readAny,
  ring,
  statesOf,
  workbookParts,
  zipFile,
} from "../helpers/files.ts";
import { parquetFile } from "../helpers/parquet.ts";

const flags = (...keys) => Object.fromEntries(keys.map((key) => [key, fc.boolean()]));
const value = fc.double({ min: -1e8, max: 1e8, noNaN: true });

const recordings = fc.record({
  rows: fc.array(fc.tuple(value, value), { minLength: 6, maxLength: 40 }).map((
    rows,
  ) => [...rows, [0.5, 1], [-0.5, 2]]),
  start: fc.integer({ min: 1e9, max: 2e9 }),
  step: fc.constantFrom(1, 10, 900, 3600),
  clock: fc.constantFrom("number", ...Object.keys(DATE_FORMS)),
  separator: fc.constantFrom(",", ";", "\t", "|"),
  end: fc.constantFrom("\n", "\r\n", "\r"),
  above: fc.subarray([['# made by "a rig'], ["Run 7"], ["Operator", "R. & D."], ["Gain", "2"], []]),
  units: fc.option(
    fc.tuple(fc.constantFrom("m", "furlong", "°C", ""), fc.constantFrom("kg/s", "V", "drams")),
  ),
  note: fc.option(fc.constantFrom("ok", '"half', '3" pipe', '"big" jump')),
  below: fc.constantFrom([], [[]], [["End of log"]], [["# done"]]),
  encoding: fc.constantFrom("utf8", "utf16le", "latin1"),
  ...flags("comma", "quoted", "indexed", "trailing"),
});

function textOf(
  {
    rows,
    start,
    step,
    clock,
    separator,
    above,
    units,
    note,
    below,
    comma,
    quoted,
    indexed,
    trailing,
  },
) {
  const timeAt = (i) => clock === "number" ? [`${i * step}`] : DATE_FORMS[clock](start + i * step);
  const field = (text) => quoted || text.includes(separator) ? `"${text}"` : text;
  const line = (
    index,
    cells,
    last,
  ) => [
    ...indexed ? [index] : [],
    ...cells.map(field),
    ...note ? [last] : [],
    ...trailing ? [""] : [],
  ];
  const times = ["Date", "Time"].slice(-timeAt(0).length);
  return lines([
    ...above,
    line("", [...times, "level", "flow"], "note"),
    ...units ? [line("", [...times.map(() => clock === "number" ? "s" : ""), ...units], "")] : [],
    ...rows.map((row, i) =>
      line(i, [
        ...timeAt(i),
        ...row.map((number) => `${number}`.replace(".", comma && separator === ";" ? "," : ".")),
      ], i % 3 ? "ok" : note)
    ),
    ...below,
  ], separator);
}

Deno.test("random recordings in random dialects, headers and date forms read back exactly", () => {
  fc.assert(
    fc.property(recordings, (form) => {
      const text = textOf(form);
      const recording = read(Buffer.from(text.replaceAll("\n", form.end), form.encoding), {
        state: ["level", "flow"],
      });
      assert.deepEqual(
        [recording.states.map((name) => name.split(" ")[0]), recording.dt, statesOf(recording)],
        [["level", "flow"], form.step, [form.rows.map((row) => row.map((number) => number + 0))]],
      );
      const [{ account }] = filesOf(recording);
      assert.equal(account.data, form.rows.length);
      assert.equal(Object.values(account).reduce((a, b) => a + b), text.split("\n").length - 1);
    }),
    { seed: 7, numRuns: Number(Deno.env.get("RUNS") ?? 500) },
  );
});

const VALUES = Array.from({ length: 25 }, (_, i) => ring(i / 10));
const TABLE = [["t", "x", "v"], ["s", "m", "m/s"], ...VALUES.map((row, i) => [i / 10, ...row])];
const VARIABLES = { data: { y: VALUES, t: [VALUES.map((_, i) => i)] }, fs: [[10]] };
const VECTORS = { x: VALUES.map(([x]) => x), v: VALUES.map(([, v]) => v) };
const HDF5 = gunzipSync(
  Deno.readFileSync(new URL("../fixtures/experiments-7.3.mat.gz", import.meta.url)),
);
const PARTS = workbookParts({
  Log: TABLE.map((row, i) => i < 2 ? row : row.with(0, { days: 45_000 + i })),
});
const model = (name) => Deno.readFileSync(new URL(`../fixtures/${name}.json`, import.meta.url));

const damages = fc.array(
  fc.tuple(
    fc.nat(),
    fc.nat(12),
    fc.oneof(
      fc.uint8Array({ maxLength: 4 }),
      fc.string({ unit: fc.constantFrom(...'019,;:/.\n"<>[{-eE'), maxLength: 6 }),
    ),
  ),
  { minLength: 1, maxLength: 4 },
);

/** Replaces some bytes in place, or cuts some out and puts others in, or cuts the file short. */
function damage(original, changes) {
  return changes.reduce((bytes, [place, cut, content]) => {
    const at = place % (bytes.length + 1);
    const added = Buffer.from(content);
    const end = cut === 12 ? Infinity : at + (cut < 8 ? added.length : cut - 8);
    return Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(end)]);
  }, Buffer.from(original));
}

const readings = (bytes) => [() => readAny(bytes), () => readAny(bytes, { resample: 0.2 })];
const DAMAGED = {
  "CSV file": (changes) => readings(damage(lines(TABLE), changes)),
  "CSV file of dates": (changes) =>
    readings(
      damage(
        lines([
          ["Date", "Time", "x"],
          ...VALUES.map(([x], i) => [...DATE_FORMS["two columns"](1.7e9 + 7200 * i), x]),
        ]),
        changes,
      ),
    ),
  "MAT file": (changes) =>
    [undefined, compressed].flatMap((pack) => readings(damage(matFile(VARIABLES, pack), changes))),
  "level 4 MAT file": (changes) => readings(damage(level4File({ y: VALUES, fs: [[10]] }), changes)),
  "file of Octave's": (changes) => readings(damage(octaveText(VECTORS), changes)),
  "version 7.3 MAT file": (changes) => readings(damage(HDF5, changes)),
  "Parquet file": (changes) => readings(damage(parquetFile(VECTORS), changes)),
  "gzipped file": (changes) => readings(damage(gzipSync(lines(TABLE)), changes)),
  "workbook": (changes) => [
    () => readAny(damage(zipFile(PARTS), changes)),
    ...Object.keys(PARTS).map((path) => () =>
      readAny(zipFile({ ...PARTS, [path]: damage(PARTS[path], changes) }))
    ),
  ],
  "model file": (changes) =>
    ["model-v1", "model-v2-refined"].map((name) => () =>
      loadModel(`${damage(model(name), changes)}`)
    ),
};

for (const [kind, attempts] of Object.entries(DAMAGED)) {
  Deno.test(`a damaged ${kind} gives a result or an input error`, async () => {
    let refused = 0;
    await fc.assert(
      fc.asyncProperty(damages, async (changes) => {
        for (const attempt of attempts(changes)) {
          try {
            assert.ok((await attempt()).states.length > 0);
          } catch (error) {
            if (!(error instanceof InputError)) throw error;
            refused++;
          }
        }
      }),
      { seed: 7, numRuns: Number(Deno.env.get("RUNS") ?? 150) },
    );
    assert.ok(refused > 0);
  });
}

Deno.test("a model file nested beyond the stack is refused", () => {
  const text = `{"format":"cw-edmd-model","version":1,"a":${"[".repeat(200_000)}${
    "]".repeat(200_000)
  }}`;
  assert.throws(() => loadModel(text), InputError);
});
