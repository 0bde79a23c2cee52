import Papa from "papaparse";
import { printable } from "./text_table.ts";

/** A field that a spreadsheet would run as a formula. */
const FORMULA = /^[=+\-@]/;

/**
 * CSV in which numbers keep every digit, NaN is empty, and text stays text in a spreadsheet or a
 * terminal.
 */
export function csvText(rows: readonly (readonly (string | number | undefined)[])[]): string {
  const fields = rows.map((row) =>
    row.map((field) =>
      typeof field === "string" ? printable(field) : Number.isNaN(field) ? undefined : field
    )
  );
  return `${Papa.unparse(fields, { newline: "\n", escapeFormulae: FORMULA })}\n`;
}
