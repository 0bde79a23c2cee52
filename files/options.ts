import { z } from "zod";
import { listOf, positiveNumber, wholeNumber } from "../support/validate.ts";
import type { ColumnOptions } from "./roles.ts";
import type { TableOptions } from "./table/table.ts";

/** Options of {@link readCsv}. Messages call them by their flags, such as `--state`. */
export interface CsvOptions extends ColumnOptions {
  /** The step. The rows are then taken as evenly spaced, and time only shows gaps and resets. */
  readonly dt?: number;
  /** The rows to keep from each file, counted from 0 below the header, without the end. */
  readonly rows?: readonly [start: number, end: number];
  /** The same, with one range for each file, in their order. */
  readonly fileRows?: readonly (readonly [start: number, end: number])[];
  /** The states that are angles. */
  readonly angles?: readonly string[];
  /** The decimal mark, for a file in which a comma could also mark thousands. */
  readonly decimal?: "point" | "comma";
  /** What the file has in place of a missing value, such as −9999. */
  readonly missing?: number | string | readonly (number | string)[];
  /** The step of an even grid to put the rows on, in the unit of the time column. */
  readonly resample?: number;
  /** The order of day, month and year, for dates that do not show it. */
  readonly dateOrder?: "dmy" | "mdy" | "ymd";
  /**
   * In a long table, the column that names each row's channel, or "none". Default: found where it
   * is clear.
   */
  readonly pivot?: string;
  /** The cycles that a fit makes inputs of, from the dates. Default: those that help. */
  readonly calendar?: readonly ("day" | "week" | "year")[] | "none";
}

/** Options of {@link readFiles}. */
export interface FileOptions extends CsvOptions {
  /** A workbook's sheet, by name or by position from 1. */
  readonly sheet?: string;
}

const column = z.union(
  [z.string(), wholeNumber(1).transform(String)],
  "a column's name or position",
);
const columns = z.array(column, "a list of columns");

const rows = z.tuple(
  [wholeNumber(0), z.union([wholeNumber(1), z.literal(Infinity)], "a row number")],
  "[start, end]",
).refine(([start, end]) => start < end, "a start below the end");

export const csvShape = {
  state: listOf(column, "columns").optional(),
  inputs: columns.optional(),
  time: column.optional(),
  episode: column.optional(),
  next: listOf(column, "columns").optional(),
  angles: columns.optional(),
  dt: positiveNumber.optional(),
  rows: rows.optional(),
  fileRows: listOf(rows, "ranges").optional(),
  resample: positiveNumber.optional(),
  dateOrder: z.enum(["dmy", "mdy", "ymd"]).optional(),
  decimal: z.enum(["point", "comma"]).optional(),
  pivot: column.optional(),
  calendar: z.union(
    [z.literal("none"), z.array(z.enum(["day", "week", "year"]))],
    'a list of day, week and year, or "none"',
  ).optional(),
  missing: z.union(
    [z.number(), z.string(), z.array(z.union([z.number(), z.string()]))],
    "a value, or a list of them",
  ).optional(),
};

export const fileShape = {
  ...csvShape,
  sheet: z.union([z.string(), z.int().transform(String)], "a sheet's name or position").optional(),
};

export function marksOf(missing: CsvOptions["missing"]): string[] | undefined {
  return missing === undefined ? undefined : [missing].flat().map(String);
}

export function tableOptions(
  { rows, decimal, missing, dateOrder, state = [], inputs = [] }: CsvOptions,
): TableOptions {
  return {
    rows,
    dateOrder,
    missing: marksOf(missing),
    decimal: decimal && (decimal === "point" ? "." : ","),
    wanted: [...state, ...inputs],
  };
}
