// Between the role that each column shows, and the flags that give it. Only the reader decides
// roles.

import { columnsUsed } from "../../estimators/equations/bind.ts";
import { readEquations } from "../../estimators/equations/equations_file.ts";
import { tableOptions } from "../../files/options.ts";
import { sheetsOf, withColumns } from "../../files/read_files.ts";
import { assignRoles, type Roles } from "../../files/roles.ts";
import { columnsNamed } from "../../files/table/find_column.ts";
import type { Column, Table } from "../../files/table/table.ts";
import { tablesOf } from "../../files/tables.ts";
import { sourceOf } from "../../model/model.ts";
import { InputError } from "../../support/input_error.ts";
import { printable } from "../../support/text_table.ts";
import { givenColumns } from "../../trajectories/matching.ts";
import { withoutRows } from "../answers.ts";
import { EQUATIONS } from "../problem.ts";
import type { FitFlags, Role, Study } from "../protocol.ts";
import { modelOf } from "./sources.ts";
import { studyFiles } from "./study.ts";

const ROLE_FLAGS = ["inputs", "time", "episode", "state"] as const;

/** Its name if that means no other column, and otherwise its position. */
export function keyOf(table: Table, column: Column): string {
  const { name, position } = column;
  const keys = [name, `c${position}`, `${position}`].filter((key) => printable(key) === key);
  return keys.find((key) => {
    const found = columnsNamed(table, key);
    return found.length === 1 && found[0].position === position;
  }) ?? name;
}

export function isNamed(table: Table, column: Column, names: readonly string[] = []): boolean {
  return names.some((name) =>
    name === column.variable || columnsNamed(table, name).includes(column)
  );
}

function unlessRefused<Result>(attempt: () => Result): Result | undefined {
  try {
    return attempt();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}

/** The tables as a fit reads them, and whole, so that rows which are left out can be drawn. */
export interface Tables {
  readonly used: readonly Table[];
  readonly whole: readonly Table[];
}

/** Equations, or a model that is updated, name the columns that no flag names. */
function impliedFlags({ flags, equations, from }: Study, table: Table): FitFlags {
  if (from) {
    const { data } = sourceOf(modelOf(from));
    const inputs = givenColumns(data).map(({ name }) => name);
    return { ...flags, state: flags.state ?? data.layout.states, inputs: flags.inputs ?? inputs };
  }
  if (!equations) return flags;
  return unlessRefused(() => {
    const file = readEquations(equations, EQUATIONS);
    return withColumns(table, flags, (names, given) => columnsUsed(file, names, given));
  }) ?? flags;
}

export async function studyTables(study: Study): Promise<Tables> {
  const files = await studyFiles(study);
  const read = (flags: FitFlags): Table[] => tablesOf(files, flags, tableOptions(flags));
  const { rows, fileRows } = study.flags;
  const whole = read(withoutRows(study.flags));
  return { whole, used: (rows ?? fileRows) && unlessRefused(() => read(study.flags)) || whole };
}

/**
 * Where the tables cannot be read as they are, the reader is asked about the first one alone, and
 * then without each flag that may be at fault.
 */
function readerRoles(tables: readonly Table[], flags: FitFlags): Roles {
  const [table] = tables;
  const known = (names?: readonly string[]): string[] | undefined =>
    names?.filter((name) => table.columns.some((column) => isNamed(table, column, [name])));
  const present = { ...flags, state: known(flags.state), inputs: known(flags.inputs) };
  const { inputs, time } = present;
  return unlessRefused(() => sheetsOf(tables, flags).sheets[0].roles) ??
    unlessRefused(() => assignRoles(table, present)) ??
    unlessRefused(() => assignRoles(table, { inputs, time })) ??
    unlessRefused(() => assignRoles(table, {})) ??
    assignRoles(table, { inputs, time: "none" });
}

/** For each column of the first table. */
export function rolesOf(study: Study, { used }: Tables): { role: Role; reason?: string }[] {
  const roles = readerRoles(used, impliedFlags(study, used[0]));
  const cast = [
    ["state", roles.states],
    ["input", roles.inputs],
    ["time", [roles.time, ...roles.timeParts]],
    ["episode", [roles.episode]],
  ] as const;
  return used[0].columns.map(({ position }) => ({
    role: cast.find(([, own]) => own.some((one) => one?.position === position))?.[0] ?? "ignore",
    reason: roles.ignored.find(({ column }) => column.position === position)?.reason,
  }));
}

/** Every choice among some items, the smallest first. */
function subsetsOf<Item>(items: readonly Item[]): Item[][] {
  return items.reduce<Item[][]>((all, item) => [...all, ...all.map((own) => [...own, item])], [[]])
    .sort((a, b) => a.length - b.length);
}

/** The fewest flags that give one column another role, and leave the others theirs. */
export async function withRole(study: Study, place: number, role: Role): Promise<FitFlags> {
  const tables = await studyTables(study);
  const [table] = tables.used;
  const rolesUnder = (flags: FitFlags): Role[] =>
    rolesOf({ ...study, flags }, tables).map((one) => one.role);
  const isSole = role === "time" || role === "episode";
  const wanted = rolesUnder(study.flags).map((own) => isSole && own === role ? "ignore" : own)
    .with(place, role);
  const keysOf = (own: Role): string[] =>
    table.columns.filter((_, j) => wanted[j] === own).map((column) => keyOf(table, column));
  const named = {
    state: keysOf("state"),
    inputs: keysOf("input"),
    time: keysOf("time").at(-1) ?? "none",
    episode: keysOf("episode")[0] ?? "none",
  };
  const angles = study.flags.angles?.filter((name) =>
    columnsNamed(table, name).some((column) => named.state.includes(keyOf(table, column)))
  );
  // A joined table's time is made by the join, from the column that the flag names.
  const open = ROLE_FLAGS.filter((flag) =>
    !table.isJoined || flag === "state" || flag === "inputs"
  );
  const flagsNaming = (some: readonly string[]): FitFlags => ({
    ...study.flags,
    ...Object.fromEntries(
      open.map((flag) => [flag, some.includes(flag) ? named[flag] : undefined]),
    ),
    angles: angles?.length ? angles : undefined,
  });
  // States that were named also pick among a MAT file's arrays, and no state at all is a choice
  // too.
  const needsStates = study.flags.state !== undefined || named.state.length === 0;
  return subsetsOf(open).filter((some) => !needsStates || some.includes("state")).map(flagsNaming)
    .find((flags) => rolesUnder(flags).join() === wanted.join()) ??
    flagsNaming(["state", "inputs", "time"]);
}
