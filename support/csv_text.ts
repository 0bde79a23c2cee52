import Papa from "papaparse";

/** A field that a spreadsheet would run as a formula. */
const FORMULA = /^[=+\-@\t\r]/;

/** CSV in which numbers keep every digit, NaN is empty, and text stays text in a spreadsheet. */
export function csvText(rows: readonly (readonly (string | number | undefined)[])[]): string {
  const fields = rows.map((row) => row.map((field) => Number.isNaN(field) ? undefined : field));
  return `${Papa.unparse(fields, { newline: "\n", escapeFormulae: FORMULA })}\n`;
}
