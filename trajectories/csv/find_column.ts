import { InputError } from "../../support/input_error.ts";
import { suggest } from "../../support/suggest.ts";
import type { Column, Table } from "./table.ts";

/** A name without its unit: "θ [rad]" is "θ". */
function withoutUnit(name: string): string {
  return name.normalize("NFKC").replace(/\s*(\[.*\]|\(.*\)|\s\/\s.*)$/, "").trim() || name;
}

export function plainName(name: string): string {
  return withoutUnit(name).toLowerCase();
}

/** The columns of that name, by the strictest reading that finds any; or else of that position. */
export function columnsNamed({ columns }: Table, name: string): Column[] {
  const readings = [
    (text: string) => text,
    withoutUnit,
    (text: string) => text.toLowerCase(),
    plainName,
  ];
  const found = readings.map((read) =>
    columns.filter((column) => read(column.name) === read(name))
  );
  return found.find(({ length }) => length > 0) ??
    columns.filter(({ position }) => `${position}` === name);
}

/** `flag` is the one that names the column, or that can. */
export function findColumn(table: Table, name: string, flag: string): Column {
  const found = columnsNamed(table, name);
  const { file, columns } = table;
  if (found.length === 1) return found[0];
  if (found.length === 0) {
    throw new InputError(
      `${file}: there is no column "${name}" for ${flag}; ${
        suggest(
          name,
          columns.map((column) => column.name),
        )
      }`,
    );
  }
  throw new InputError(
    `${file}: columns ${
      found.map(({ position }) => position).join(" and ")
    } are both "${name}". Give a position to ${flag}`,
  );
}

export function unitOf(name: string): string | undefined {
  const unit = name.normalize("NFKC").slice(withoutUnit(name).length).replace(
    /^\s*\/|[[\]()\s]/g,
    "",
  );
  return unit.replace(/deg(rees?)?/i, "°") || undefined;
}

/** Columns that are matched by name must not state different units. `owner` has the other name. */
export function checkSameUnit(
  { file }: Table,
  { name }: Column,
  other: { name: string; owner: string },
): void {
  const [found, expected] = [name, other.name].map(unitOf);
  if (!found || !expected || found.toLowerCase() === expected.toLowerCase()) return;
  throw new InputError(
    `${file}, column "${name}": its unit is not that of "${other.name}" in ${other.owner}. Convert it, or correct the header`,
  );
}
