// Where a file's data starts, and which of the rows above it name the columns. Titles and notes
// can be anything, so all is judged against the shape of the data itself.

import { isText, isValue } from "./cells.ts";
import { columnNames, type Names } from "./column_names.ts";
import { withMergedHeader } from "./merged_header.ts";
import { mayBeUnit } from "./names.ts";
import { isBlank, type Row } from "./table.ts";

export interface Header extends Partial<Names> {
  /** The first line after the titles, comments and header. */
  readonly start: number;
  /** The first line of the header itself. */
  readonly top?: number;
  /** The columns in which the data has values, counted from 0. */
  readonly columns: readonly number[];
}

const BODY_ROWS = 40;

/** The columns in which many of these rows have a value, and fewer have text. */
function valueColumns(rows: readonly Row[]): number[] {
  const width = Math.max(0, ...rows.map(({ fields }) => fields.length));
  return Array.from({ length: width }, (_, j) => j).filter((j) => {
    const values = rows.filter(({ fields }) => isValue(fields[j] ?? "")).length;
    return values > 0 && values >= rows.filter(({ fields }) => isText(fields[j])).length;
  });
}

/** Rows that can only be data: the last ones, as few as tell its columns. */
function bodyOf(content: readonly Row[]): Row[] {
  const half = Math.max(3, Math.min(BODY_ROWS, Math.floor(content.length / 2)));
  return [half, BODY_ROWS, content.length].map((count) => content.slice(-count))
    .find((rows) => valueColumns(rows).length > 0) ?? [];
}

/** What instruments and spreadsheets write in place of a number. */
const FAULT =
  /^(#.*[!?]|\*+|[-+]?(inf(inity)?|1\.#\w+)|err(or)?\W?\d*|o(ver)?fl(ow)?|over(load|range)?|bad|fail(ed)?|invalid|timeout|[<>~]\s?[-\d.,]+)$/i;

class Shape {
  readonly columns: number[];
  readonly width: number;
  /** The columns before the data that it leaves empty. Text there is a label. */
  readonly #margin: number[];

  constructor(readonly body: readonly Row[]) {
    this.columns = valueColumns(body);
    this.width = Math.max(
      0,
      ...body.filter((row) => this.hasValue(row)).map(({ fields }) => fields.length),
    );
    this.#margin = Array.from({ length: this.columns[0] ?? 0 }, (_, j) => j)
      .filter((j) => body.every(({ fields }) => !fields[j]));
  }

  textsOf({ fields }: Row): string[] {
    return this.columns.map((j) => fields[j]).filter((field) => isText(field));
  }

  hasValue({ fields }: Row): boolean {
    return this.columns.some((j) => isValue(fields[j] ?? ""));
  }

  isData(row: Row): boolean {
    const { fields } = row;
    return this.hasValue(row) && this.textsOf(row).length === 0 &&
      fields.length > this.columns.at(-1)! && !this.hasLabel(row);
  }

  hasLabel({ fields }: Row): boolean {
    return this.#margin.some((j) => isText(fields[j]));
  }

  isFaulty(row: Row): boolean {
    const texts = this.textsOf(row);
    return texts.filter((text) => FAULT.test(text)).length > texts.length / 2;
  }

  /** A column of row numbers may go without a name. */
  namesColumns(row: Row): boolean {
    const { fields, isComment } = row;
    const { columns: { length }, width } = this;
    const named = this.textsOf(row).length;
    if (isComment && fields.length !== width) return false;
    const isIndexed = fields[0] === "" || fields.length === width - 1 && named > 1;
    return named >= Math.max(1, length - Number(isIndexed)) ||
      (named > 1 && named > length / 2 && fields.length >= width);
  }
}

/** The last row above the data that has a word over each column, unless it is a row gone wrong. */
function lowestHeaderRow(above: readonly Row[], shape: Shape): Row | undefined {
  const plain = above.filter(({ isComment }) => !isComment);
  const naming = plain.filter((row) => shape.namesColumns(row));
  const isSpoiltData = (row: Row): boolean => {
    const previous = plain[plain.indexOf(row) - 1];
    const followsData = previous !== undefined && shape.isData(previous);
    const isTimed = isValue(row.fields[shape.columns[0]] ?? "");
    const texts = shape.textsOf(row);
    if (shape.isFaulty(row)) return followsData || isTimed || row !== naming[0];
    return (isTimed && (followsData || row !== naming[0])) ||
      (followsData && texts.length > 1 && new Set(texts).size === 1);
  };
  return naming.findLast((row) => !isSpoiltData(row)) ??
    above.slice(-1).find((row) => row.isComment && shape.namesColumns(row));
}

/** Columns that are numbered, as in ",0,1" or "t,1,2". */
function isNumbered({ fields: [first, ...rest] }: Row): boolean {
  return rest.length > 0 && ["0", "1"].includes(rest[0]) && !isValue(first) &&
    rest.every((field, j) => field === String(Number(rest[0]) + j));
}

const NAMES_KEY = /^((trace|channel|signal)[ _]?)?(name|label)s?:?$/i;

const after = ({ line, span }: Row): number => line + span;

/** `rows` are the first of a file. */
export function findHeader(rows: readonly Row[]): Header {
  const shape = new Shape(bodyOf(rows.filter((row) => !isBlank(row) && !row.isComment)));
  const { columns } = shape;
  const filled = withMergedHeader(rows.filter((row) => !isBlank(row)), columns);
  const content = filled.filter(({ isComment }) => !isComment);
  // Three clean rows in turn are data. Fewer can be the numbers of a title block.
  const settled = content.find((_, i) => content.slice(i, i + 3).every((row) => shape.isData(row)));
  const above = filled.filter(({ line }) => line < (settled?.line ?? Infinity));
  const lowest = lowestHeaderRow(
    above.filter((row) => row.isComment || shape.textsOf(row).length > 0 || shape.hasValue(row)),
    shape,
  );
  if (lowest) {
    let top = filled.indexOf(lowest);
    let end = top + 1;
    const continues = (row?: Row): boolean =>
      row !== undefined && !row.isComment && !shape.hasValue(row) && !shape.isFaulty(row) &&
      shape.textsOf(row).length > 0;
    while (continues(filled[end])) end++;
    while (
      top > 0 && after(filled[top - 1]) === filled[top].line && shape.namesColumns(filled[top - 1])
    ) {
      top--;
    }
    // Among rows of a key and a setting for each column, the key tells which has the names.
    const isKeyed = ({ fields: [key] }: Row): boolean => columns[0] > 0 && NAMES_KEY.test(key);
    const keyed = shape.hasLabel(lowest) && lowest.fields.slice(1).every(mayBeUnit) &&
      above.find((row) => isKeyed(row) && shape.namesColumns(row));
    const { first, ...names } = columnNames(keyed ? [keyed] : filled.slice(top, end), {
      lowest: keyed || lowest,
      groups: filled[filled.indexOf(lowest) - 1],
      columns,
      body: shape.body,
    });
    return { ...names, top: first.line, start: after(filled[end - 1]), columns };
  }

  const [first] = content;
  if (first && isNumbered(first)) {
    return { top: first.line, start: after(first), names: first.fields, columns };
  }
  // What is left above the data is a title, unless it has values in most of the data's columns.
  const isLikeData = (row: Row): boolean =>
    shape.hasValue(row) && row.fields.length >= columns.length &&
    (isValue(row.fields[columns[0]] ?? "") || !isText(row.fields[columns[0]]) ||
      shape.isFaulty(row) ||
      row.fields.filter(isValue).length > 1);
  return { start: content.find(isLikeData)?.line ?? Infinity, columns };
}
