// The tables that some files make: one for each run, with long tables and sensors' files joined.

import { countOf } from "../support/describe.ts";
import { InputError } from "../support/input_error.ts";
import type { DataFile } from "./formats/data_file.ts";
import { joinedTable } from "./join/join.ts";
import type { Logs } from "./join/logs.ts";
import { longLogs, possibleTags, strayNames } from "./join/long_table.ts";
import { withNotes } from "./notes.ts";
import type { CsvOptions } from "./options.ts";
import { assignRoles } from "./roles.ts";
import { columnsNamed } from "./table/find_column.ts";
import type { Table, TableOptions } from "./table/table.ts";
import { withoutClockChanges } from "./time/civil_time.ts";
import { checkClock } from "./time/segments.ts";

/** Enough rows to tell whether a file's own rows are the ones that `--rows` counts. */
const FIRST_ROWS = [0, 200] as const;

const stemOf = ({ file }: Table): string => file.replace(/^.*[/\\]|(\.\w{1,7})+$/g, "");

/** A wide table's columns as channels. One that is alone may go by its file's name. */
function wideLogs(table: Table, options: CsvOptions): Logs | undefined {
  const timeName = options.time === "none" || columnsNamed(table, options.time ?? "").length > 0
    ? options.time
    : undefined;
  const roles = assignRoles(table, { time: timeName, inputs: [] });
  if (!roles.time || !table.hasHeader) return;
  checkClock(table, roles.time);
  const rows = [...table.lines.keys()];
  const { time, notes } = withoutClockChanges(roles.time, [rows]);
  const wanted = [...options.state ?? [], ...options.inputs ?? []];
  const columns = table.columns.filter((column) =>
    roles.states.some(({ position }) => position === column.position) ||
    wanted.some((name) => Number.isNaN(Number(name)) && columnsNamed(table, name).includes(column))
  );
  return {
    channels: columns.map((column) => ({ name: column.name, table, column, time, rows })),
    notes,
  };
}

/** Whether each table has the columns that the flags name, and the states of the first. */
function areRuns([first, ...others]: readonly Table[], options: CsvOptions): boolean {
  if (others.length === 0 || options.next || options.time === "none") return true;
  if ([first, ...others].some((table) => strayNames(table, options).length > 0)) return false;
  const state = options.state ?? assignRoles(first, options).states.map(({ name }) => name);
  return others.every((table) => strayNames(table, { state }).length === 0);
}

/**
 * Files of one channel each, such as pump.csv with "time,value", where the flags name the files.
 */
function withFileNames(all: readonly Logs[], options: CsvOptions): readonly Logs[] {
  const isNamed = all.every(({ channels }) => channels.length === 1) &&
    all.some(({ channels: [{ table }] }) => strayNames(table, options).includes(stemOf(table)));
  return all.map((logs) =>
    isNamed
      ? { ...logs, channels: [{ ...logs.channels[0], name: stemOf(logs.channels[0].table) }] }
      : logs
  );
}

/** Undefined if the tables are to be taken as they are. */
function joinedTables(
  tables: readonly Table[],
  options: Joining,
  ranges: CsvOptions["fileRows"],
): Table[] | undefined {
  const long = tables.map((table) => longLogs(table, options));
  if (!long.some(Boolean) && areRuns(tables, options)) return;
  const found = tables.map((table, k) => long[k] ?? wideLogs(table, options));
  if (!found.every((logs): logs is Logs => Boolean(logs?.channels.length))) return;
  const all = withFileNames(found, options);
  const isShared = all[0].channels.some(({ name }) =>
    all.every(({ channels }) => channels.some((other) => other.name === name))
  );
  if (isShared) {
    return long.every(Boolean)
      ? all.map(({ channels, notes }, k) =>
        joinedTable(channels, { ...options, rows: ranges?.[k] }, notes)
      )
      : undefined;
  }
  if (options.fileRows) {
    throw new InputError("these files are joined by time, so give --rows in place of --file-rows");
  }
  return [
    joinedTable(
      all.flatMap(({ channels }) => channels),
      options,
      all.flatMap(({ notes }) => notes),
    ),
  ];
}

export interface Joining extends CsvOptions {
  /** The step to join at, if a model has set it. */
  readonly step?: number;
}

/** The rows to keep of each file. Undefined if all are kept. */
function rangesOf({ rows, fileRows }: CsvOptions, count: number): CsvOptions["fileRows"] {
  if (!fileRows) return rows && Array(count).fill(rows);
  if (rows) throw new InputError("give --rows or --file-rows, and not both");
  if (fileRows.length === count) return fileRows;
  throw new InputError(
    `--file-rows: expected ${countOf(count, "range")}, one for each file, found ${fileRows.length}`,
  );
}

/** Where channels are joined, `rows` counts the rows that they make. */
export function tablesOf(
  files: readonly DataFile[],
  options: Joining,
  reading: TableOptions,
): Table[] {
  const ranges = rangesOf(options, files.length);
  const read = (own?: CsvOptions["fileRows"]): Table[] =>
    files.map((file, k) => ({
      ...file.table({ ...reading, rows: own?.[k] }),
      skipped: own?.[k][0],
    }));
  const mayJoin = (tables: readonly Table[]): boolean =>
    tables.some((table) => possibleTags(table, options).length > 0) || !areRuns(tables, options);
  if (ranges && !mayJoin(read(files.map(() => FIRST_ROWS)))) return read(ranges);
  const whole = read();
  return withNotes(
    whole.flatMap(({ notes }) => notes),
    () => joinedTables(whole, options, ranges),
  ) ??
    (ranges ? read(ranges) : whole);
}
