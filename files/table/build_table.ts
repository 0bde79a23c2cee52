// From rows of cells to columns.

import { countOf } from "../../support/describe.ts";
import { InputError } from "../../support/input_error.ts";
import { withDates } from "../time/dates.ts";
import { ColumnBuilder } from "./column_builder.ts";
import { dataRows } from "./data_rows.ts";
import { findDecimalMark } from "./decimal_mark.ts";
import { findHeader, type Header } from "./header.ts";
import { findStatedStep } from "./stated_step.ts";
import {
  checkSize,
  type Column,
  isBlank,
  type Row,
  type RowSource,
  type Table,
  type TableOptions,
  tooFewRows,
} from "./table.ts";

const SNIFFED = { rows: 1000, cells: 200_000 };

/** Enough of a file's start to tell its form. */
export function firstRows(rows: Iterable<Row>): Row[] {
  const first: Row[] = [];
  let cells = 0;
  for (const row of rows) {
    cells += row.fields.length;
    if (first.push(row) === SNIFFED.rows || cells > SNIFFED.cells) break;
  }
  return first;
}

/** A name, or "", for each column. */
function namesOf({ names, columns }: Header, sample: readonly Row[], separator?: string): string[] {
  const widths = sample.map(({ fields }) => fields.findLastIndex((field) => field !== "") + 1);
  if (!names) return Array<string>(Math.max(...widths)).fill("");
  // R writes no name for its column of row numbers.
  const hasRowNames = names.at(-1) !== "" && widths.every((width) => width === names.length + 1) &&
    sample.slice(0, 3).every(({ fields: [first] }, i) => first === `${i}` || first === `${i + 1}`);
  if (hasRowNames) return ["", ...names];
  // Between spaces, a date and its time are one field, and their names are two.
  const joined = columns.find((j) => /\d \d\d?:/.test(sample[0].fields[j] ?? ""));
  return separator === " " && joined !== undefined && names.length === widths[0] + 1
    ? names.toSpliced(joined, 2, `${names[joined]} ${names[joined + 1]}`)
    : [...names];
}

const LONGEST_NAME = 200;
const MARGIN_ROWS = 40;

/** A row's cells that are stored as text, and so follow the file's decimal mark. */
function writtenCells({ fields, textCells }: Row): readonly string[] {
  return textCells ? fields.map((field, j) => textCells.includes(j) ? field : "") : fields;
}

/** Finds the header and the decimal mark, and reads the rest as columns. */
export function buildTable(source: RowSource, options: TableOptions): Table {
  const { file, unit, separator } = source;
  const { rows: [from, to] = [0, Infinity], decimal, missing = [] } = options;
  const head = firstRows(source.rows());
  const header = findHeader(head);
  const sample = [...head.filter(({ line }) => line >= header.start), ...source.last]
    .filter((row) => !row.isComment && !isBlank(row));
  if (sample.length === 0 || header.start === Infinity) throw tooFewRows(file, 0, from);
  const names = namesOf(header, sample, separator);
  const capacity = Math.max(0, Math.min(source.count, to) - from);
  checkSize(file, capacity, names.length);
  const mark = decimal ?? findDecimalMark(sample.map(writtenCells), separator, (k, j) => {
    const place = source.last.includes(sample[k]) ? "near its end" : `${unit} ${sample[k].line}`;
    return `${file}, ${place}, column ${j + 1}`;
  });

  const builders = names.map(() => new ColumnBuilder(capacity, mark, missing));
  const lines = new Int32Array(capacity);
  const restarts = new Set<number>();
  const account = { data: 0, header: 0, comment: 0, blank: 0, "left out": 0 };
  const notes: string[] = [];
  let seen = 0;
  let count = 0;
  for (const row of dataRows(source, { header, head, account, notes })) {
    if (row === "restart") restarts.add(count);
    else if (seen++ < from || seen > to) account["left out"] += row.span;
    else {
      checkWidth(source, row, names.length);
      for (let j = 0; j < builders.length; j++) {
        const isNumber = row.textCells?.includes(j) === false;
        builders[j].set(count, row.fields[j] ?? "", isNumber ? "." : mark);
      }
      lines[count++] = row.line;
      account.data += row.span;
    }
  }
  if (count === 0) throw tooFewRows(file, seen, from);

  const isBrief = ({ lastFilled }: ColumnBuilder): boolean =>
    lastFilled < Math.min(MARGIN_ROWS, count / 2);
  const brief = builders.map(isBrief);
  const shift = names.length - (header.names?.length ?? 0);
  const columns = names.map((name, j): Column => {
    const named = !/^(|Unnamed: \d+)$/.test(name);
    const cells = builders[j].cells(count);
    return withDates({
      name: named ? name.replace(/\s+/g, " ").slice(0, LONGEST_NAME) : `c${j + 1}`,
      named,
      aliases: shift === 0 ? header.aliases?.[j].map((alias) => alias.slice(0, LONGEST_NAME)) : [],
      position: j + 1,
      ...cells,
      // Settings come as a column of keys, with their values to its right.
      isAside: brief[j] &&
        builders.slice(Math.max(0, j - 1), j + 1).some((builder) =>
          isBrief(builder) && builder.cells(count).texts.length > 0
        ),
    }, options);
  });
  const margins = [...names.keys()].filter((j) => brief[j]);
  return {
    file,
    unit,
    columns,
    restarts,
    account,
    notes,
    hasHeader: header.names !== undefined,
    lines: lines.subarray(0, count),
    stated: findStatedStep(head.filter(({ line }) => line < header.start + MARGIN_ROWS), {
      start: header.start,
      margins,
    }),
  };
}

function checkWidth(
  { file, unit, separator }: RowSource,
  { line, fields }: Row,
  width: number,
): void {
  const extra = fields.length > width
    ? fields.findIndex((field, j) => j >= width && field !== "")
    : -1;
  if (extra < 0) return;
  const hint = separator === ","
    ? " If commas mark decimals too, save the file with semicolons between fields"
    : "";
  throw new InputError(
    `${file}, ${unit} ${line}, column ${extra + 1}: expected ${
      countOf(width, "field")
    }, found more.${hint}`,
  );
}
