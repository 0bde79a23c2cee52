// The cells of one sheet of a workbook, as the texts that a CSV file would have.

import { median } from "../../../numerics/statistics/descriptive.ts";
import { checkSize, type Row } from "../../table/table.ts";
import { damaged } from "../limits.ts";
import { decimalsFor, type TimeStyle, timeText } from "./time_styles.ts";
import { type Attributes, readXml } from "./xml.ts";

/** What the sheets of a workbook share. */
export interface Shared {
  readonly file: string;
  readonly strings: readonly string[];
  readonly styles: readonly (TimeStyle | undefined)[];
  /** The serial number of 1 January 1970. */
  readonly epoch: number;
}

/** Gathers the text of one kind of element, without the hints on how to pronounce it. */
class Gatherer {
  #text = "";
  #isInside = false;
  #isPhonetic = false;

  constructor(readonly element: string) {}

  open(name: string): void {
    this.#isPhonetic ||= name === "rPh";
    this.#isInside = name === this.element && !this.#isPhonetic;
  }

  close(name: string): void {
    this.#isInside = false;
    if (name === "rPh") this.#isPhonetic = false;
  }

  add(text: string): void {
    if (this.#isInside) this.#text += text;
  }

  /** What has come since the last call. A character that XML cannot hold is written _x000D_. */
  take(): string {
    const text = this.#text;
    this.#text = "";
    return text.replace(/_x([\da-f]{4})_/gi, (_, code) => String.fromCharCode(parseInt(code, 16)));
  }
}

export function sharedStrings(file: string, xml: string): string[] {
  const strings: string[] = [];
  const texts = new Gatherer("t");
  readXml(file, xml, {
    open: (name) => texts.open(name),
    text: (text) => texts.add(text),
    close(name) {
      texts.close(name);
      if (name === "si") strings.push(texts.take());
    },
  });
  return strings;
}

/** "C7" is column 2. */
function columnOf(address: string): number {
  return [...address.replace(/\d+$/, "")].reduce(
    (sum, letter) => 26 * sum + parseInt(letter, 36) - 9,
    0,
  ) - 1;
}

interface TimeCell {
  readonly fields: string[];
  readonly serial: number;
  readonly style: TimeStyle;
}

function writeTimes(cells: readonly TimeCell[], column: number, epoch: number): void {
  const steps = cells.slice(1, 1000).map(({ serial }, k) => Math.abs(serial - cells[k].serial));
  const decimals = decimalsFor(median(steps.filter((step) => step > 0)));
  for (const { fields, serial, style } of cells) {
    fields[column] = timeText(serial, { style, epoch, decimals });
  }
}

/** The rows that have a cell. */
export function rowsOfSheet(xml: string, { file, strings, styles, epoch }: Shared): Row[] {
  const rows: Row[] = [];
  const times: TimeCell[][] = [];
  const value = new Gatherer("v");
  const inline = new Gatherer("t");
  let row = { line: 0, span: 1, fields: [] as string[], textCells: [] as number[] };
  let column = -1;
  let width = 0;
  let cell: Attributes = {};

  function closeCell(): void {
    const { t: type = "n", s: styleIndex = 0 } = cell;
    const [stored, own] = [value.take(), inline.take()];
    const text = (type === "s" ? stored && strings[Number(stored)] || "" : own || stored).trim();
    if (text === "") return;
    const { line, fields, textCells } = row;
    if (!(column >= 0 && Number.isInteger(line) && line > (rows.at(-1)?.line ?? 0))) {
      throw damaged(file, "a cell has no valid place");
    }
    width = Math.max(width, column + 1);
    checkSize(file, rows.length, width);
    while (fields.length < column) fields.push("");
    fields[column] = text;
    const style = styles[Number(styleIndex)];
    if (type !== "n" || own) textCells.push(column);
    else if (style) (times[column] ??= []).push({ fields, serial: Number(text), style });
  }

  readXml(file, xml, {
    open(name, attributes) {
      value.open(name);
      inline.open(name);
      if (name === "row") {
        row = { line: Number(attributes().r ?? row.line + 1), span: 1, fields: [], textCells: [] };
        column = -1;
      } else if (name === "c") {
        cell = attributes();
        column = cell.r ? columnOf(cell.r) : column + 1;
      }
    },
    text(text) {
      value.add(text);
      inline.add(text);
    },
    close(name) {
      value.close(name);
      inline.close(name);
      if (name === "c") closeCell();
      else if (name === "row" && row.fields.length > 0) rows.push(row);
    },
  });
  times.forEach((cells, column) => writeTimes(cells, column, epoch));
  return rows;
}
