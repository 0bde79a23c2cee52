// Names and units from a header of several rows.

import { isValue, parseNumber } from "./cells.ts";
import { unitOf } from "../../support/column_name.ts";
import { isSurelyUnit, mayBeUnit, mentionsTime } from "./names.ts";
import type { Row } from "./table.ts";

export interface Names {
  readonly names: readonly string[];
  /** For each column, all that the header has over it. */
  readonly aliases: readonly (readonly string[])[];
}

interface Context {
  /** The last row that has a word over each column. */
  readonly lowest: Row;
  /** The row above that. */
  readonly groups?: Row;
  /** The columns that hold values, and some rows of them. */
  readonly columns: readonly number[];
  readonly body: readonly Row[];
}

const isDistinct = (cells: readonly string[]): boolean =>
  !cells.includes("") && new Set(cells).size === cells.length;

/** Whether a column has dates, or numbers that rise nearly always. */
function isClock(body: readonly Row[], column: number): boolean {
  const values = body.map(({ fields }) => parseNumber(fields[column] ?? "", "either"));
  return values.filter((value, k) => value <= values[k - 1]).length <= values.length / 4;
}

/** Whether the lower of two rows says more about the columns that the upper one names. */
function isDetail(lower: Row, upper: Row, { columns, body }: Context): boolean {
  const [cells, names] = [lower, upper].map(({ fields }) => columns.map((j) => fields[j] ?? ""));
  const clocks = [...columns.keys()].filter((k) => isClock(body, columns[k]));
  if (cells.every(mayBeUnit)) return true;
  const [isTimeBelow, isTimeAbove] = [cells, names].map((own) =>
    clocks.some((k) => mentionsTime(own[k]))
  );
  if (isTimeBelow !== isTimeAbove) return isTimeAbove;
  if (cells.some(isSurelyUnit)) return true;
  if (!isDistinct(names)) return false;
  // Over two columns, the upper row may well be a key and its value.
  return !isDistinct(cells.slice(Number(cells[0] === ""))) ||
    (columns.length > 2 && cells.filter(mayBeUnit).length > cells.length / 2);
}

/** Equal names are told apart by the row above, whose cells each span the blanks that follow. */
function withGroups(names: readonly string[], groups?: Row): readonly string[] {
  let group = "";
  const longer = names.map((name, j) => {
    group = groups?.fields[j] || group;
    return name && names.indexOf(name) !== names.lastIndexOf(name) ? `${group} ${name}` : name;
  });
  return isDistinct(longer.filter(Boolean)) ? longer.map((name) => name.trim()) : names;
}

/** `rows` may start with titles that have the header's shape. `first` is where those end. */
export function columnNames(rows: readonly Row[], context: Context): Names & { first: Row } {
  const { lowest, groups, columns } = context;
  let at = rows.indexOf(lowest);
  while (at > 0 && isDetail(rows[at], rows[at - 1], context)) at--;
  const first = rows[at];
  const symbolsIn = ({ fields }: Row): number =>
    fields.filter((field) => field !== "" && mayBeUnit(field)).length;
  // A row that also holds settings is no row of units.
  const [units] = rows.slice(at + 1)
    .filter(({ fields }) =>
      fields.length >= Math.min(2, columns.length) &&
      !fields.some((field) => field !== "1" && isValue(field))
    )
    .sort((a, b) => symbolsIn(b) - symbolsIn(a));
  const names = withGroups(first.fields, first === lowest ? groups : undefined).map((name, j) => {
    const unit = units?.fields[j]?.replace(/^[[(]|[\])]$/g, "").replace(/^([-=_]+|1)$/, "");
    return unit && name && !unitOf(name) ? `${name} [${unit}]` : name;
  });
  const aliases = names.map((_, j) => rows.flatMap(({ fields }) => fields[j] || []));
  return { first, names, aliases };
}
