import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { crc32, deflateRawSync, deflateSync } from "node:zlib";
import { InputError, readCsv, readFiles } from "../../mod.ts";
import { toRows } from "../../numerics/linear/matrix.ts";

export const read = (content, options) => readCsv([{ name: "a.csv", content }], options);
export const readAny = (content, options = {}) => readFiles([{ name: "a", content }], options);
export const statesOf = ({ episodes, states }) =>
  episodes.map((episode) => toRows(episode.states, states.length));
export const lengthsOf = (recording) => statesOf(recording).map(({ length }) => length);
export const lines = (rows, separator = ",") =>
  rows.map((row) => `${row.join(separator)}\n`).join("");

export function assertRefused(content, message, options) {
  assert.throws(
    () => read(content, options),
    (error) => error instanceof InputError && (assert.match(error.message, message), true),
  );
}

/** A ring-down of 2 radians in a unit of time, and its quarter-turn twin. */
export const ring = (t) =>
  [Math.cos, Math.sin].map((wave) => Number((Math.exp(-t / 20) * wave(2 * t)).toFixed(6)));

const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
const shorts = (...values) => Buffer.from(Uint16Array.from(values).buffer);

function element(type, bytes) {
  return Buffer.concat([words(type, bytes.length), bytes, Buffer.alloc(-bytes.length & 7)]);
}

/** A variable of a MAT file: a list of columns, or an object of such fields. */
function matArray(name, value) {
  const head = (
    kind,
    ...sides
  ) => [element(6, words(kind, 0)), element(5, words(...sides)), element(1, Buffer.from(name))];
  const fields = Object.keys(value);
  return element(
    14,
    Buffer.concat(
      Array.isArray(value)
        ? [
          ...head(6, value[0].length, value.length),
          element(9, Buffer.from(Float64Array.from(value.flat()).buffer)),
        ]
        : [
          ...head(2, 1, 1),
          element(5, words(32)),
          element(1, Buffer.from(fields.map((field) => field.padEnd(32, "\0")).join(""))),
          ...fields.map((field) => matArray("", value[field])),
        ],
    ),
  );
}

export const MAT_HEADER = Buffer.from(`${"MATLAB 5.0 MAT-file".padEnd(124)}\0\x01IM`, "latin1");

export function compressed(bytes) {
  const packed = deflateSync(bytes);
  return Buffer.concat([words(15, packed.length), packed]);
}

export function matFile(variables, pack = (bytes) => bytes) {
  return Buffer.concat([
    MAT_HEADER,
    ...Object.entries(variables).map(([name, value]) => pack(matArray(name, value))),
  ]);
}

export function zipFile(parts) {
  const locals = [];
  const index = [];
  for (const [path, text] of Object.entries(parts)) {
    const [name, bytes] = [path, text].map((part) => Buffer.from(part));
    const packed = deflateRawSync(bytes);
    const common = [
      shorts(20, 0, 8, 0, 0),
      words(crc32(bytes), packed.length, bytes.length),
      shorts(name.length, 0),
    ];
    index.push(
      words(0x02014b50),
      shorts(20),
      ...common,
      shorts(0, 0, 0),
      words(0, Buffer.concat(locals).length),
      name,
    );
    locals.push(words(0x04034b50), ...common, name, packed);
  }
  const count = Object.keys(parts).length;
  const sizes = [index, locals].map((list) => Buffer.concat(list).length);
  return Buffer.concat([
    ...locals,
    ...index,
    words(0x06054b50),
    shorts(0, 0, count, count),
    words(...sizes),
    shorts(0),
  ]);
}

/** The parts of a workbook, from each sheet's rows. A cell `{ days }` is a date. */
export function workbookParts(sheets) {
  const cell = (value) =>
    typeof value === "string"
      ? `<c t="inlineStr"><is><t>${value}</t></is></c>`
      : `<c${value.days ? ' s="1"' : ""}><v>${value.days ?? value}</v></c>`;
  const names = Object.keys(sheets);
  const link = (id, type) => `<Relationship Id="${id}" Type="x/${type}" Target="${id}.xml"/>`;
  return {
    "xl/workbook.xml": `<workbook>${
      names.map((name, k) => `<sheet name="${name}" r:id="s${k}"/>`).join("")
    }</workbook>`,
    "xl/_rels/workbook.xml.rels": `<R>${link("styles", "styles")}${
      names.map((_, k) => link(`s${k}`, "worksheet")).join("")
    }</R>`,
    "xl/styles.xml": '<s><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></s>',
    ...Object.fromEntries(names.map((name, k) => [
      `xl/s${k}.xml`,
      `<w>${sheets[name].map((row) => `<row>${row.map(cell).join("")}</row>`).join("")}</w>`,
    ])),
  };
}
