import { textTable, wrapText } from "../../support/text_table.ts";
import type { Grid } from "./grid.ts";

export function plainTable({ title, note, columns, rows }: Grid): string {
  const lines = [
    [title, ...columns.map((column) => column.title)],
    ...rows.map(({ label, entries }) => [label, ...entries.map(({ text }) => text)]),
  ];
  return `${textTable(lines)}\n${wrapText(note)}`;
}
