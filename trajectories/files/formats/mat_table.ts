// A MAT file as a table: the vectors and matrices of one length, side by side.

import { listText } from "../../../support/describe.ts";
import { groupBy } from "../../../support/group_by.ts";
import { InputError } from "../../../support/input_error.ts";
import { statedStep } from "../table/stated_step.ts";
import {
  checkSize,
  type Column,
  type Table,
  type TableOptions,
  tooFewRows,
} from "../table/table.ts";
import type { DataFile } from "./data_file.ts";
import { type MatArray, type MatContent, readMat } from "./mat_file.ts";

/** Its dimensions that are longer than 1. */
const sidesOf = ({ dimensions }: MatArray): number[] => dimensions.filter((length) => length > 1);

/** Whether a flag's name means this array, one of its columns, or either as a struct's field. */
function isCalled({ name }: MatArray, wanted: string): boolean {
  return [wanted, wanted.replace(/_\d+$/, "")].some((own) =>
    `.${name}`.toLowerCase().endsWith(`.${own.toLowerCase()}`)
  );
}

/**
 * The number of rows: that of an array that is asked for, or else the one that most numbers have.
 * Time runs along a matrix's longer side, unless a vector that looks like time has the shorter.
 */
function lengthOf(arrays: readonly MatArray[], wanted: readonly string[]): number {
  const times = arrays.filter((array) => ["t", "time"].some((name) => isCalled(array, name)))
    .flatMap(sidesOf);
  const lengthFor = (array: MatArray): number =>
    sidesOf(array).find((side) => times.includes(side)) ?? Math.max(...sidesOf(array));
  const asked = wanted.flatMap((name) => arrays.find((array) => isCalled(array, name)) ?? []);
  const sizeOf = (own: readonly MatArray[]): number =>
    own.reduce((sum, array) => sum + sidesOf(array).reduce((a, b) => a * b), 0);
  const groups = [...groupBy(asked.length > 0 ? asked.slice(0, 1) : arrays, lengthFor)];
  return groups.reduce((a, b) => sizeOf(b[1]) > sizeOf(a[1]) ? b : a)[0];
}

const MOST_NAMED = 8;

function leftOutNotes(leftOut: MatContent["others"]): string[] {
  return [...groupBy(leftOut, ({ kind }) => kind)].slice(0, MOST_NAMED).map(([kind, own]) => {
    const names = own.slice(0, MOST_NAMED).map(({ name }) => `"${name}"`);
    if (own.length > MOST_NAMED) names.push(`${own.length - MOST_NAMED} more`);
    return `${listText(names)} ${own.length > 1 ? "are" : "is"} left out: ${kind}`;
  });
}

function matTable(file: string, { arrays, others }: MatContent, options: TableOptions): Table {
  const { rows: [from, to] = [0, Infinity], missing = [], wanted = [] } = options;
  const signals = arrays.filter((array) => [1, 2].includes(sidesOf(array).length));
  if (signals.length === 0) {
    throw new InputError(
      [`${file}: found no vector or matrix of real numbers`, ...leftOutNotes(others)].join(". "),
    );
  }
  const length = lengthOf(signals, wanted);
  const taken = signals.filter((array) => sidesOf(array).includes(length));
  const widthOf = (array: MatArray): number => sidesOf(array).reduce((a, b) => a * b) / length;
  const count = Math.min(length, to) - from;
  if (count <= 0) throw tooFewRows(file, length, from);
  checkSize(file, count, taken.reduce((sum, array) => sum + widthOf(array), 0));

  const marks = missing.map(Number);
  const columns = taken.flatMap((array) => {
    const width = widthOf(array);
    const isUpright = sidesOf(array)[0] === length;
    return Array.from({ length: width }, (_, j) => {
      const texts: string[] = [];
      const values = new Float64Array(count).map((_, row) => {
        const value = array.valueAt(isUpright ? j * length + from + row : (from + row) * width + j);
        if (marks.includes(value)) return NaN;
        if (Math.abs(value) === Infinity) texts[row] = `${value}`;
        return Number.isFinite(value) ? value : NaN;
      });
      return {
        name: width > 1 ? `${array.name}_${j + 1}` : array.name,
        variable: array.name,
        values,
        texts,
      };
    });
  }).map((column, j): Column => ({ ...column, named: true, position: j + 1 }));

  const scalars = arrays.filter((array) => sidesOf(array).length === 0);
  const unused = arrays.filter((array) => sidesOf(array).length > 0 && !taken.includes(array));
  return {
    file,
    unit: "row",
    hasHeader: true,
    columns,
    lines: new Int32Array(count).map((_, row) => from + row + 1),
    restarts: new Set(),
    stated: statedStep(
      scalars.map(({ name, valueAt }) => `${name.split(".").at(-1)}\t${valueAt(0)}`),
    ),
    account: { data: count, header: 0, comment: 0, blank: 0, "left out": length - count },
    notes: leftOutNotes([
      ...unused.map(({ name, dimensions }) => ({
        name,
        kind: `${dimensions.join("×")}, beside ${length} rows`,
      })),
      ...others,
    ]),
  };
}

export async function openMat(file: string, bytes: Uint8Array): Promise<DataFile> {
  const content = await readMat(file, bytes);
  return { table: (options) => matTable(file, content, options) };
}
