// How a file separates its fields and writes its decimals.

import { parseCsv } from "../../support/csv_text.ts";
import { InputError } from "../../support/input_error.ts";
import { cleanCell, type DecimalMark, impliedMark, isValue } from "./cells.ts";

/** A space stands for any run of white space, and nothing for a file of one column. */
export type Separator = ";" | "\t" | "," | "|" | " " | "";

/** In the order that settles ties. */
const SEPARATORS: readonly Separator[] = [";", "\t", ",", "|", " "];

/** A quoted text, a date with its time, or a word with any unit in brackets after it. */
const WORD = /"[^"]*"|\d{4}-\d\d-\d\d \d\d:\S+|\S+(?: [[(][^\])]*[\])])?/g;

export function isComment(line: string): boolean {
  return /^\s*(#(?!N\/A|NUM!|DIV\/0!|VALUE!|REF!|NAME\?)|%|\/\/)/i.test(line);
}

export function splitLine(line: string, separator: Separator): string[] {
  let fields = separator === " " ? [...line.match(WORD) ?? []] : [line];
  if (separator !== " " && separator !== "") parseCsv(line, separator, (parsed) => fields = parsed);
  return fields.map(cleanCell);
}

/** The separator under which most of the text reads as values. */
export function findSeparator(lines: readonly string[]): Separator {
  const content = lines.filter((line) => line.trim() !== "" && !isComment(line));
  const sample = content.slice(-40);
  const readable = SEPARATORS.map((separator) => {
    const rows = sample.map((line) => splitLine(line, separator));
    const splits = rows.filter((fields) => fields.length > 1).length > rows.length / 2;
    return splits ? rows.flat().filter(isValue).join("").length : 0;
  });
  const most = Math.max(...readable);
  const separator = SEPARATORS[readable.indexOf(most)];
  if (most === 0) return "";

  // 1,5 is one number or two. A header without a comma tells, and so does a zero that only decimals
  // have.
  const body = content.slice(Math.max(0, content.findIndex((line) => isValue(line.trim()))));
  if (separator !== "," || !body.every((line) => isValue(line.trim()) || !line.includes(","))) {
    return separator;
  }
  const header = content[content.length - body.length - 1];
  return (header ? !header.includes(",") : body.some((line) => /,0\d|^\s*-0,/.test(line)))
    ? ""
    : ",";
}

/** `rows` is a sample of the data, and `where` names a cell of it. */
export function findDecimalMark(
  rows: readonly (readonly string[])[],
  separator: Separator,
  where: (row: number, column: number) => string,
): DecimalMark {
  const marks = new Set(rows.flat().map(impliedMark));
  if (marks.has(".") !== marks.has(",")) return marks.has(".") ? "." : ",";
  const isUnclear = (text: string): boolean =>
    text.includes(",") && impliedMark(text) === "unclear";
  const row = rows.findIndex((fields) => fields.some(isUnclear));
  // Semicolons are what spreadsheets use where the comma is taken by decimals.
  if (marks.has(".") || separator === ";" || row < 0) return "either";
  const column = rows[row].findIndex(isUnclear);
  throw new InputError(
    `${where(row, column)}: the comma in "${
      rows[row][column]
    }" may mark decimals or thousands. Say which with --decimal comma or --decimal point`,
  );
}
