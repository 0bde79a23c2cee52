// The cells of one sheet of a workbook, as the texts that a CSV file would have.

import { checkSize, type Row } from "../table/table.ts";
import { damaged } from "./unpack.ts";
import { type Attributes, elementsOf, readXml } from "./xml.ts";

type TimeStyle = "date" | "moment" | "span";

/** What the sheets of a workbook share. */
export interface Shared {
  readonly file: string;
  readonly strings: readonly string[];
  /** For each style, whether it shows a number as a date, a date and time, or a span of time. */
  readonly styles: readonly (TimeStyle | undefined)[];
  /** The serial number of 1 January 1970. */
  readonly epoch: number;
}

export function sharedStrings(file: string, xml: string): string[] {
  const strings: string[] = [];
  let isText = false;
  let isPhonetic = false;
  readXml(file, xml, {
    open(name) {
      if (name === "si") strings.push("");
      isPhonetic ||= name === "rPh";
      isText = name === "t" && !isPhonetic;
    },
    close(name) {
      isText = false;
      if (name === "rPh") isPhonetic = false;
    },
    text(text) {
      if (isText) strings[strings.length - 1] += text;
    },
  });
  return strings;
}

/** The built-in formats of ECMA-376, 18.8.30. */
function builtInKind(id: number): TimeStyle | undefined {
  if (id === 22) return "moment";
  if ((id >= 18 && id <= 21) || (id >= 45 && id <= 47)) return "span";
  const isDate = (id >= 14 && id <= 17) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58);
  return isDate ? "date" : undefined;
}

export function stylesOf(file: string, xml: string): Shared["styles"] {
  const codes = new Map(
    elementsOf(file, xml, "numFmt").map(({ numFmtId, formatCode }) => [numFmtId, formatCode]),
  );
  return elementsOf(file, xml, "xf", "cellXfs").map(({ numFmtId }) => {
    const letters = codes.get(numFmtId)?.slice(0, 255).replace(
      /"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|General|AM\/PM/gi,
      "",
    );
    if (letters === undefined) return builtInKind(Number(numFmtId));
    if (/[hs]/i.test(letters)) return /[dy]/i.test(letters) ? "moment" : "span";
    return /[dmy]/i.test(letters) ? "date" : undefined;
  });
}

const DAY = 86_400_000;

/**
 * Serial numbers are days, which hold a time only to about a microsecond. Excel keeps thousandths.
 */
function timeText(serial: number, kind: TimeStyle, epoch: number): string {
  const isSpan = kind === "span" && serial < 4;
  const time = Math.round((serial - (isSpan ? 0 : epoch)) * DAY);
  if (serial < 0 || !(Math.abs(time) < 2.5e14)) return `${serial}`;
  const [day, clock] = new Date(time).toISOString().replace(/(\.000)?Z$/, "").split("T");
  if (isSpan) return `${Math.floor(time / DAY * 24 + 1e-9)}`.padStart(2, "0") + clock.slice(2);
  return kind === "date" && time % DAY === 0 ? day : `${day} ${clock}`;
}

function cellText(value: string, { t: type = "n", s: style }: Attributes, shared: Shared): string {
  if (type === "s") return shared.strings[Number(value)] ?? "";
  const kind = type === "n" && value !== "" && shared.styles[Number(style ?? 0)];
  return kind ? timeText(Number(value), kind, shared.epoch) : value;
}

/** "C7" is column 2. */
function columnOf(address: string): number {
  return [...address.replace(/\d+$/, "")].reduce(
    (sum, letter) => 26 * sum + parseInt(letter, 36) - 9,
    0,
  ) - 1;
}

/** The rows that have a cell. */
export function rowsOfSheet(xml: string, shared: Shared): Row[] {
  const { file } = shared;
  const rows: Row[] = [];
  let fields: string[] = [];
  let line = 0;
  let column = -1;
  let width = 0;
  let cell: Attributes = {};
  let value = "";
  let isValue = false;
  readXml(file, xml, {
    open(name, attributes) {
      isValue = name === "v" || name === "t";
      if (name === "row") {
        line = Number(attributes().r ?? line + 1);
        fields = [];
        column = -1;
      } else if (name === "c") {
        cell = attributes();
        column = cell.r ? columnOf(cell.r) : column + 1;
        value = "";
      }
    },
    text(text) {
      if (isValue) value += text;
    },
    close(name) {
      isValue = false;
      if (name === "row" && fields.length > 0) rows.push({ line, span: 1, fields });
      const text = name === "c" ? cellText(value, cell, shared).trim() : "";
      if (text === "") return;
      if (!(column >= 0 && Number.isInteger(line) && line > (rows.at(-1)?.line ?? 0))) {
        throw damaged(file, "a cell has no valid place");
      }
      width = Math.max(width, column + 1);
      checkSize(file, rows.length, width);
      while (fields.length < column) fields.push("");
      fields[column] = text;
    },
  });
  return rows;
}
