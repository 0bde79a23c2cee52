import { parseCsv } from "../../support/csv_text.ts";
import { countOf } from "../../support/describe.ts";
import { InputError } from "../../support/input_error.ts";
import { cleanCell, type DecimalMark, isMissing, parseNumber, parseTimestamp } from "./cells.ts";
import { findDecimalMark, findSeparator, isComment, type Separator, splitLine } from "./dialect.ts";
import { findHeader } from "./header.ts";

export interface Column {
  /** From the header, or c1, c2, … by its position. */
  readonly name: string;
  readonly named: boolean;
  /** Counted from 1. */
  readonly position: number;
  /** NaN where a cell is missing or text. Timestamps are seconds from the first. */
  readonly values: number[];
  /** The cells that are text, by row. */
  readonly texts: Map<number, string>;
  /** The whole seconds of the first timestamp, if the column has any. */
  origin?: number;
  /** Its timestamps as they were written, by row. */
  stamps?: string[];
}

export interface Table {
  readonly file: string;
  readonly hasHeader: boolean;
  readonly columns: readonly Column[];
  /** The line of each row, counted from 1. */
  readonly lines: readonly number[];
  /** The rows before which the header stands again, as where logs were joined. */
  readonly restarts: ReadonlySet<number>;
}

export interface TableOptions {
  /** The rows to keep, counted from 0 below the header, without the end. */
  readonly rows?: readonly [start: number, end: number];
  readonly decimal?: "." | ",";
  /** Further cells that stand for a missing value. A number does so however it is written. */
  readonly missing?: readonly string[];
}

const SNIFFED = { lines: 1000, characters: 1_000_000 };
const MAX_COLUMNS = 2000;
const MAX_CELLS = 100_000_000;

/** Names a cell in a message. */
export function placeOf(
  { file, lines }: Pick<Table, "file" | "lines">,
  row: number,
  column: Column,
): string {
  return `${file}, line ${lines[row]}, column ${
    column.named ? `"${column.name}"` : column.position
  }`;
}

/** A quoted field that runs over a few lines, with the rest of its row; or else one line. */
const LOGICAL_LINE =
  /[^\n]*?(?<=^|[,;\t|])"(?:[^"\n]|"")*(?:\n(?:[^"\n]|"")*){1,9}"(?=$|[,;\t|])[^\n]*\n?|[^\n]*\n?/my;

function firstLines(text: string): string[] {
  const lines: string[] = [];
  for (
    let at = 0;
    lines.length < SNIFFED.lines && at < Math.min(text.length, SNIFFED.characters);
    at = LOGICAL_LINE.lastIndex
  ) {
    LOGICAL_LINE.lastIndex = at;
    lines.push(LOGICAL_LINE.exec(text)![0].replace(/\n$/, ""));
  }
  return lines;
}

/** Calls `onRow` for each row that is neither blank nor a comment. */
function eachRow(
  body: string,
  source: { file: string; line: number; separator: Separator },
  onRow: (fields: string[], line: number) => void,
): void {
  const { file, separator } = source;
  let { line } = source;
  // Comments go first, since a quote in one would open a field.
  if (/[#%]|\/\//.test(body)) {
    body = body.replace(/^[ \t]*[#%/].*$/gm, (text) => isComment(text) ? "" : text);
  }
  if (separator === " " || separator === "") {
    for (const text of body.split("\n")) {
      if (text.trim() !== "") onRow(splitLine(text, separator), line);
      line++;
    }
    return;
  }
  const hasQuotes = body.includes('"');
  const closed = parseCsv(body, separator, (raw) => {
    const fields = raw.map(cleanCell);
    if (fields.some((field) => field !== "")) onRow(fields, line);
    line += hasQuotes ? raw.join("").split("\n").length : 1;
  });
  if (!closed) {
    throw new InputError(`${file}, line ${line}: a quote opens here and is never closed`);
  }
}

function addCell(column: Column, text: string, mark: DecimalMark): void {
  let value = parseNumber(text, mark);
  if (Number.isNaN(value) && !isMissing(text)) {
    const stamp = parseTimestamp(text);
    if (stamp) {
      value = stamp[0] - (column.origin ??= stamp[0]) + stamp[1];
      (column.stamps ??= [])[column.values.length] = text;
    } else column.texts.set(column.values.length, text);
  }
  column.values.push(value);
}

/** Reads a file's text into columns, finding its separator, decimal mark and header. */
export function readTable(
  text: string,
  file: string,
  { rows: [from, to] = [0, Infinity], decimal, missing = [] }: TableOptions,
): Table {
  // deno-lint-ignore no-control-regex
  text = text.replace(/^\ufeff?("?sep=.*)?/, "").replace(/\x1a\s*$/, "");
  const head = firstLines(text);
  const separator = findSeparator(head);
  const { start, names: header } = findHeader(head, separator);
  const preamble = head.slice(0, start).map((line) => `${line}\n`).join("");
  const body = text.slice(preamble.length);

  // The end is sampled too, since a record often starts at rest, in zeros.
  const sample = [...head.slice(start), ...body.slice(-20_000).split("\n").slice(1)].map((line) =>
    isComment(line) ? [] : splitLine(line, separator)
  );
  const widths = sample.map((fields) => fields.findLastIndex((field) => field !== "") + 1).filter((
    width,
  ) => width > 0);
  if (widths.length === 0) throw new InputError(`${file}: too few rows: found 0 rows of numbers`);
  const mark = decimal ??
    findDecimalMark(
      sample,
      separator,
      (row, j) =>
        `${file}, ${
          start + row < head.length ? `line ${start + row + 1}` : "near its end"
        }, column ${j + 1}`,
    );
  // R writes no name for its column of row numbers.
  const hasRowNames = header && header.at(-1) !== "" &&
    widths.every((width) => width === header.length + 1) &&
    sample.filter(({ length }) => length > 0).slice(0, 3).every(([first], i) =>
      first === `${i}` || first === `${i + 1}`
    );
  const names = header
    ? [...hasRowNames ? [""] : [], ...header]
    : Array<string>(Math.max(...widths)).fill("");
  if (names.length > MAX_COLUMNS) {
    throw new InputError(
      `${file}: found ${names.length} columns, and the limit is ${MAX_COLUMNS}. Each row should be one instant`,
    );
  }

  const columns = names.map((name, j): Column => {
    const named = !/^(|Unnamed: \d+)$/.test(name);
    return {
      name: named ? name.replace(/\s+/g, " ") : `c${j + 1}`,
      named,
      position: j + 1,
      values: [],
      texts: new Map(),
    };
  });
  const lines: number[] = [];
  const restarts = new Set<number>();
  const marks = missing.map((text) => parseNumber(text, "either"));
  const isMarked = (text: string): boolean =>
    missing.length > 0 && text !== "" &&
    (missing.includes(text) || marks.some((value) => value === parseNumber(text, mark)));
  let seen = 0;
  eachRow(body, { file, separator, line: preamble.split("\n").length }, (fields, line) => {
    if (header?.every((name, j) => name === (fields[j] ?? ""))) {
      return void restarts.add(lines.length);
    }
    if (seen++ < from || seen > to) return;
    const extra = fields.findIndex((field, j) => j >= columns.length && field !== "");
    if (extra >= 0) {
      const hint = separator === ","
        ? " If commas mark decimals too, save the file with semicolons between fields"
        : "";
      throw new InputError(
        `${file}, line ${line}, column ${extra + 1}: expected ${
          countOf(columns.length, "field")
        }, found more.${hint}`,
      );
    }
    if (lines.push(line) * columns.length > MAX_CELLS) {
      throw new InputError(
        `${file}, line ${line}: the limit is ${MAX_CELLS} cells. Take a part with --rows`,
      );
    }
    for (let j = 0; j < columns.length; j++) {
      addCell(columns[j], isMarked(fields[j] ?? "") ? "" : fields[j] ?? "", mark);
    }
  });
  if (lines.length === 0) {
    throw new InputError(`${file}: too few rows: it has ${seen}, and --rows starts at ${from}`);
  }
  return { file, hasHeader: header !== undefined, columns, lines, restarts };
}
