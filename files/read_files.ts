import { InputError, Question } from "../support/input_error.ts";
import { strictMap, validate } from "../support/validate.ts";
import { assemble, type CsvRecording } from "./assemble.ts";
import type { CsvFile, DataFile } from "./formats/data_file.ts";
import { openFile, textFile } from "./formats/open_file.ts";
import { type Note, notesBehind, sentencesOf, textOf, withNotes } from "./notes.ts";
import { type CsvOptions, csvShape, type FileOptions, fileShape, tableOptions } from "./options.ts";
import { pairNotes } from "./pairs.ts";
import { assignRoles, type Sheet } from "./roles.ts";
import { tablesOf } from "./tables.ts";
import { checkSameUnit } from "./table/find_column.ts";
import type { Column, Table } from "./table/table.ts";

function isConstant(columns: readonly Column[]): boolean {
  const first =
    columns.flatMap(({ values }) => values.find((value) => !Number.isNaN(value)) ?? [])[0];
  return columns.every(({ values, texts }) =>
    texts.length === 0 && values.every((value) => value === first || Number.isNaN(value))
  );
}

/** The tables with the roles of their columns, and notes on those that have none. */
export function sheetsOf(
  [table, ...others]: readonly Table[],
  checked: CsvOptions,
): { sheets: Sheet[]; notes: Note[] } {
  const roles = assignRoles(table, checked);
  const state = checked.state ?? roles.states.map(({ name }) => name);
  const inputs = checked.inputs ?? roles.inputs.map(({ name }) => name);
  const sheets = [
    { table, roles },
    ...others.map((table) => ({ table, roles: assignRoles(table, { ...checked, state, inputs }) })),
  ];

  for (const sheet of sheets) {
    for (const key of ["states", "inputs"] as const) {
      sheet.roles[key].forEach((column, j) =>
        checkSameUnit(sheet.table, column, { name: roles[key][j].name, owner: table.file })
      );
    }
  }

  const constant = (key: "states" | "inputs"): boolean[] =>
    roles[key].map((_, j) =>
      table.lines.length > 2 && isConstant(sheets.map((sheet) => sheet.roles[key][j]))
    );
  const still = constant("states");
  const stillInputs = constant("inputs");
  const constants = [
    ...roles.states.filter((_, j) => still[j]),
    ...roles.inputs.filter((_, j) => stillInputs[j]),
  ];
  const keepsAll = checked.state ?? roles.next;
  const dropped = keepsAll ? [] : roles.states.filter((_, j) => still[j]);
  const ignored = [...roles.ignored, ...dropped.map((column) => ({ column, reason: "constant" }))]
    .filter(({ column, reason }) => column.named || reason !== "empty");
  const notes = [
    ...roles.notes,
    ...roles.next ? [] : pairNotes(roles.states),
    ...ignored.map(({ column, reason }) => `column "${column.name}" is left out: ${reason}`),
    ...constants.filter((column) => !dropped.includes(column)).map(({ name }) =>
      `column "${name}" is constant, so the model learns nothing about it`
    ),
  ];
  if (still.every(Boolean)) {
    throw new Question(
      [
        `${table.file}: found no column of changing numbers to model`,
        ...notes.map(textOf),
        ...checked.state ? [] : ["Name the states with --state"],
        .../\.xlsx$/i.test(table.file)
          ? ["If they are formulas, open and save the workbook, so that it holds their values"]
          : [],
      ].join(". "),
      { asks: ["state"] },
    );
  }
  const kept = sheets.map(({ table, roles }) => ({
    table,
    roles: { ...roles, ignored, states: roles.states.filter((_, j) => keepsAll || !still[j]) },
  }));
  return { sheets: kept, notes };
}

/** Gives the roles that no flag gives, from the names of the columns that are not the time. */
export type ColumnChooser = (names: readonly string[], given: CsvOptions) => CsvOptions;

export function withColumns(table: Table, given: CsvOptions, choose: ColumnChooser): CsvOptions {
  const { time } = assignRoles(table, { ...given, state: [], inputs: [], next: undefined });
  const names = table.columns.map(({ name }) => name).filter((name) => name !== time?.name);
  return { ...given, ...choose(names, given) };
}

/** The recording of files that are open. */
export function recordingOf(
  files: readonly DataFile[],
  given: CsvOptions,
  choose?: ColumnChooser,
): CsvRecording {
  const tables = tablesOf(files, given, tableOptions(given));
  const checked = choose ? withColumns(tables[0], given, choose) : given;
  return withNotes(
    tables.flatMap(({ notes }) => notes),
    () => {
      const { sheets, notes } = sheetsOf(tables, checked);
      const recording = assemble(sheets, { ...checked, sheet: files[0].sheet });
      return { ...recording, notes: sentencesOf([...notes, ...notesBehind(recording.notes)]) };
    },
  );
}

function checkFiles(files: readonly CsvFile[]): void {
  const isFile = (file?: Partial<CsvFile>): boolean =>
    typeof file?.content === "string" || file?.content instanceof Uint8Array;
  if (Array.isArray(files) && files.length > 0 && files.every(isFile)) return;
  throw new InputError(
    "expected a list of files, each with a name, and its content as a Uint8Array or a string",
  );
}

/**
 * Reads measurements from files of any format that the command reads: CSV, Excel workbooks, MAT
 * files, HDF5, Parquet, NumPy and JSON, each of which may be packed. A file's format is known by
 * its content.
 *
 * @example
 * ```ts
 * import { readFiles } from "@koopman/cw-edmd";
 * import assert from "node:assert";
 * import { gzipSync } from "node:zlib";
 *
 * const content = gzipSync("t,level\n0,1.5\n2,1.4\n4,1.2\n");
 * const { states, dt } = await readFiles([{ name: "tank.csv.gz", content }]);
 * assert.deepEqual([states, dt], [["level"], 2]);
 * ```
 */
export async function readFiles(
  files: readonly CsvFile[],
  options: FileOptions = {},
): Promise<CsvRecording> {
  const checked = validate(strictMap(fileShape), options);
  checkFiles(files);
  const opened = await Promise.all(
    files.map(({ name, content }) =>
      openFile(
        name,
        typeof content === "string" ? new TextEncoder().encode(content) : content,
        checked,
      )
    ),
  );
  return recordingOf(opened, checked);
}

/**
 * Reads measurements from CSV files as people save them. The separator, decimal mark, encoding and
 * header are detected, and so are columns of time, episodes, row numbers and text.
 *
 * @example
 * ```ts
 * import { readCsv } from "@koopman/cw-edmd";
 * import assert from "node:assert";
 *
 * const content = "Zeit [s];θ [rad];note\n0,0;1,5;ok\n0,1;1,4;ok\n0,2;1,2;ok\n";
 * const { states, dt } = readCsv([{ name: "swing.csv", content }]);
 * assert.deepEqual([states, dt], [["θ [rad]"], 0.1]);
 * ```
 */
export function readCsv(files: readonly CsvFile[], options: CsvOptions = {}): CsvRecording {
  const checked = validate(strictMap(csvShape), options);
  checkFiles(files);
  return recordingOf(files.map(textFile), checked);
}
