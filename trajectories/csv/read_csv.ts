import { z } from "zod";
import { SAME_STEP } from "../../model/layout.ts";
import { decodeText } from "../../support/decode_text.ts";
import { countOf, describe } from "../../support/describe.ts";
import { InputError } from "../../support/input_error.ts";
import {
  listOf,
  positiveNumber,
  strictMap,
  validate,
  wholeNumber,
} from "../../support/validate.ts";
import type { FlatEpisode, FlatRecording } from "../recording.ts";
import { checkSameUnit, findColumn } from "./find_column.ts";
import { assignRoles, type ColumnOptions, type Roles } from "./roles.ts";
import { findSegments, type Segments } from "./segments.ts";
import { rememberSources } from "./sources.ts";
import { type Column, placeOf, readTable, type Table } from "./table.ts";

/** A file's content, and its name for messages. */
export interface CsvFile {
  /** Its name. */
  readonly name: string;
  /** Its bytes, whose encoding is detected, or its text. */
  readonly content: Uint8Array | string;
}

/** Options of {@link readCsv}. Messages call them by their flags, such as `--state`. */
export interface CsvOptions extends ColumnOptions {
  /** The step. The rows are then taken as evenly spaced, and time only shows gaps and resets. */
  readonly dt?: number;
  /** The rows to keep from each file, counted from 0 below the header, without the end. */
  readonly rows?: readonly [start: number, end: number];
  /** The states that are angles. */
  readonly angles?: readonly string[];
  /** The decimal mark, for a file in which a comma could also mark thousands. */
  readonly decimal?: "point" | "comma";
  /** What the file has in place of a missing value, such as −9999. */
  readonly missing?: number | string | readonly (number | string)[];
}

/** A recording, and what was noticed in reading it. */
export interface CsvRecording extends FlatRecording {
  /** Sentences on the columns and rows that were left out, and on where episodes were cut. */
  readonly notes: readonly string[];
  /**
   * For each episode, the rows of its file that it consists of, counted from 0 below the header.
   */
  readonly rows: readonly (readonly number[])[];
}

/** A JavaScript string holds little more. */
export const MAX_CSV_BYTES: number = 400 * 2 ** 20;

const column = z.union(
  [z.string(), wholeNumber(1).transform(String)],
  "a column's name or position",
);
const columns = z.array(column, "a list of columns");

export const csvShape = {
  state: listOf(column, "columns").optional(),
  inputs: columns.optional(),
  time: column.optional(),
  episode: column.optional(),
  angles: columns.optional(),
  dt: positiveNumber.optional(),
  rows: z.tuple(
    [wholeNumber(0), z.union([wholeNumber(1), z.literal(Infinity)], "a row number")],
    "[start, end]",
  )
    .refine(([start, end]) => start < end, "a start below the end").optional(),
  decimal: z.enum(["point", "comma"]).optional(),
  missing: z.union(
    [z.number(), z.string(), z.array(z.union([z.number(), z.string()]))],
    "a value, or a list of them",
  ).optional(),
};

export interface Sheet {
  readonly table: Table;
  readonly roles: Roles;
}

function marksOf(missing: CsvOptions["missing"]): string[] | undefined {
  return missing === undefined ? undefined : [missing].flat().map(String);
}

export function tableOf({ name, content }: CsvFile, { rows, decimal, missing }: CsvOptions): Table {
  const text = decodeText(
    typeof content === "string" ? new TextEncoder().encode(content) : content,
    name,
  );
  return readTable(text, name, {
    rows,
    missing: marksOf(missing),
    decimal: decimal && (decimal === "point" ? "." : ","),
  });
}

function valuesOf(table: Table, columns: readonly Column[], rows: readonly number[]): Float64Array {
  const values = new Float64Array(rows.length * columns.length);
  columns.forEach((column, j) => {
    for (const [row, text] of column.texts) {
      throw new InputError(
        `${placeOf(table, row, column)}: expected a number, found ${
          describe(text)
        }. Correct or empty the cell, or leave it out with --rows or --state`,
      );
    }
    rows.forEach((row, i) => values[i * columns.length + j] = column.values[row]);
  });
  return values;
}

function commonStep(sheets: readonly Sheet[], segments: readonly Segments[]): number | undefined {
  const first = segments.findIndex(({ dt }) => dt !== undefined);
  const dt = segments[first]?.dt;
  const other = segments.findIndex((found) => Math.abs(found.dt! / dt! - 1) > SAME_STEP);
  if (other < 0) return dt;
  const { table, roles } = sheets[other];
  throw new InputError(
    `${placeOf(table, 1, roles.time!)}: the step is ${segments[other].dt}, and in ${
      sheets[first].table.file
    } it is ${dt}. Resample a file, or give --dt if only their units differ`,
  );
}

function describeRows({ table, roles }: Sheet, { gaps, resets, untimed }: Segments): string[] {
  const used = [...roles.states, ...roles.inputs];
  const missing = table.lines.filter((_, row) =>
    used.some(({ values }) => Number.isNaN(values[row]))
  );
  return [
    missing.length > 0 &&
    `${countOf(missing.length, "row")} left out for a missing value, the first on line ${
      missing[0]
    }`,
    untimed > 0 && `${countOf(untimed, "row")} left out for a missing time`,
    gaps > 0 && `${countOf(gaps, "gap")} in time, which no step crosses`,
    resets > 0 && `${countOf(resets, "time reset")}, which no step crosses`,
  ].flatMap((note) => note ? [`${table.file}: ${note}`] : []);
}

/** The recording of tables whose roles are settled. Its names are those of the first. */
export function assemble(sheets: readonly Sheet[], options: CsvOptions): CsvRecording {
  const [{ table, roles }] = sheets;
  const segments = sheets.map(({ table, roles }) =>
    findSegments(table, roles, options.dt !== undefined)
  );
  const episodes = sheets.flatMap(({ table, roles }, i) =>
    segments[i].stretches.map((rows): FlatEpisode => ({
      states: valuesOf(table, roles.states, rows),
      inputs: valuesOf(table, roles.inputs, rows),
    }))
  );
  // Columns of one name are told apart by their positions.
  const nameOf = ({ name, position }: Column): string =>
    table.columns.filter((other) => other.name === name).length > 1 ? `c${position}` : name;
  const angles = (options.angles ?? []).map((name) => {
    const angle = findColumn(table, name, "--angles");
    if (roles.states.includes(angle)) return nameOf(angle);
    throw new InputError(
      `${table.file}: column "${angle.name}" is given to --angles, but is not a state`,
    );
  });
  rememberSources(
    episodes,
    sheets.flatMap(({ table, roles }, i) =>
      segments[i].stretches.map((rows) => ({ table, time: roles.time, rows }))
    ),
  );
  return {
    states: roles.states.map(nameOf),
    inputs: roles.inputs.map(nameOf),
    angles,
    episodes,
    rows: segments.flatMap(({ stretches }) =>
      stretches.map((rows) => rows.map((row) => row + (options.rows?.[0] ?? 0)))
    ),
    dt: options.dt ?? commonStep(sheets, segments) ?? 1,
    columns: {
      time: roles.time?.name,
      episode: roles.episode?.name,
      ...options.missing !== undefined && { missing: marksOf(options.missing) },
      ...options.dt === 1 && { hasStep: true },
    },
    notes: sheets.flatMap((sheet, i) => describeRows(sheet, segments[i])),
  };
}

function isConstant(columns: readonly Column[]): boolean {
  const first =
    columns.flatMap(({ values }) => values.find((value) => !Number.isNaN(value)) ?? [])[0];
  return columns.every(({ values }) =>
    values.every((value) => value === first || Number.isNaN(value))
  );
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
  if (!Array.isArray(files) || files.length === 0) {
    throw new InputError("expected a list of files, each with a name and content");
  }
  const [table, ...others] = files.map((file) => tableOf(file, checked));
  const roles = assignRoles(table, checked);
  const state = checked.state ?? roles.states.map(({ name }) => name);
  const sheets = [
    { table, roles },
    ...others.map((table) => ({ table, roles: assignRoles(table, { ...checked, state }) })),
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
  const dropped = checked.state ? [] : roles.states.filter((_, j) => still[j]);
  const ignored = [...roles.ignored, ...dropped.map((column) => ({ column, reason: "constant" }))]
    .filter(({ column, reason }) => column.named || reason !== "empty");
  const notes = [
    ...ignored.map(({ column, reason }) => `column "${column.name}" is left out: ${reason}`),
    ...constants.filter((column) => !dropped.includes(column)).map(({ name }) =>
      `column "${name}" is constant, so the model learns nothing about it`
    ),
  ];
  if (still.every(Boolean)) {
    throw new InputError(
      [
        `${table.file}: found no column of changing numbers to model`,
        ...notes,
        "Name the states with --state",
      ].join(". "),
    );
  }
  const kept = sheets.map(({ table, roles }) => ({
    table,
    roles: { ...roles, states: roles.states.filter((_, j) => checked.state || !still[j]) },
  }));
  const recording = assemble(kept, checked);
  return { ...recording, notes: [...notes, ...recording.notes] };
}
