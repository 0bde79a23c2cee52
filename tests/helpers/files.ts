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

/** A cell array, an array of structs, or with a class's name an object. */
export const cells = (...items) => ({ $cells: items });
export const structs = (...elements) => ({ $structs: elements });
export const object = (className, fields) => ({ $structs: [fields], className });
export const opaque = (className) => ({ $opaque: className });

/**
 * A variable of a MAT file: a list of columns, a text, one of the above, or an object of fields.
 */
function matArray(name, value) {
  const text = (content) => element(1, Buffer.from(content));
  const head = (
    kind,
    ...sides
  ) => [element(6, words(kind, 0)), element(5, words(...sides)), text(name)];
  function parts() {
    if (typeof value === "string") {
      return [...head(4, 1, value.length), element(16, Buffer.from(value))];
    }
    if (Array.isArray(value)) {
      return [
        ...head(6, value[0].length, value.length),
        element(9, Buffer.from(Float64Array.from(value.flat()).buffer)),
      ];
    }
    const { $cells, $opaque, $structs = [value], className } = value;
    if ($opaque) return [element(6, words(17, 0)), ...[name, "MCOS", $opaque].map(text)];
    if ($cells) return [...head(1, 1, $cells.length), ...$cells.map((item) => matArray("", item))];
    const fields = Object.keys($structs[0]);
    return [
      ...head(className ? 3 : 2, 1, $structs.length),
      ...className ? [text(className)] : [],
      element(5, words(32)),
      text(fields.map((field) => field.padEnd(32, "\0")).join("")),
      ...$structs.flatMap((own) => fields.map((field) => matArray("", own[field]))),
    ];
  }
  return element(14, Buffer.concat(parts()));
}

/** A level 4 MAT file. Each variable is a list of columns, of numbers or as texts of one length. */
export function level4File(variables) {
  return Buffer.concat(
    Object.entries(variables).flatMap(([name, columns]) => {
      const isText = typeof columns[0] === "string";
      return [
        words(isText ? 51 : 0, columns[0].length, columns.length, 0, name.length + 1),
        Buffer.from(`${name}\0`),
        Buffer.from(isText ? columns.join("") : Float64Array.from(columns.flat()).buffer),
      ];
    }),
  );
}

/** Octave's text format, for vectors. */
export function octaveText(variables) {
  return Buffer.from(
    `# Created by Octave 7.3.0\n${
      Object.entries(variables).map(([name, values]) =>
        `# name: ${name}\n# type: matrix\n# rows: ${values.length}\n# columns: 1\n ${
          values.join("\n ")
        }\n\n\n`
      ).join("")
    }`,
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

/**
 * The parts of a workbook, from each sheet's rows. A cell `{ days }` has the style `format`, and a
 * cell `{ xml }` is written as it is.
 */
export function workbookParts(sheets, format = "yyyy-mm-dd hh:mm") {
  const cell = (value) =>
    value.xml ??
      (typeof value === "string"
        ? `<c t="inlineStr"><is><t>${value}</t></is></c>`
        : `<c${value.days === undefined ? "" : ' s="1"'}><v>${value.days ?? value}</v></c>`);
  const names = Object.keys(sheets);
  const link = (id, type) => `<Relationship Id="${id}" Type="x/${type}" Target="${id}.xml"/>`;
  return {
    "xl/workbook.xml": `<workbook>${
      names.map((name, k) => `<sheet name="${name}" r:id="s${k}"/>`).join("")
    }</workbook>`,
    "xl/_rels/workbook.xml.rels": `<R>${link("styles", "styles")}${
      names.map((_, k) => link(`s${k}`, "worksheet")).join("")
    }</R>`,
    "xl/styles.xml": `<s><numFmts><numFmt numFmtId="164" formatCode="${format}"/></numFmts>
      <cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs>
      <dxfs><dxf><numFmt numFmtId="164" formatCode="0%"/></dxf></dxfs></s>`,
    ...Object.fromEntries(names.map((name, k) => [
      `xl/s${k}.xml`,
      `<w>${sheets[name].map((row) => `<row>${row.map(cell).join("")}</row>`).join("")}</w>`,
    ])),
  };
}
