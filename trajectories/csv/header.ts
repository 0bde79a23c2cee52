// Where a file's data starts, and what its columns are called.

import { isMissing, isValue } from "./cells.ts";
import { isComment, type Separator, splitLine } from "./dialect.ts";

export interface Header {
  /** The index of the first line after the titles, comments and header. */
  readonly start: number;
  /** Undefined if the file has no header. */
  readonly names?: readonly string[];
}

interface Line {
  readonly index: number;
  readonly fields: string[];
  readonly commented: boolean;
}

const UNIT =
  /^(|-|[[(].*[\])]|[mµuk]?(s|m|V|A|N|Nm|W|g|Hz|Pa)|(m|rad|deg)\/s(\^?2|²)?|rad|deg|sec|min|h|cm|rpm|bar|%|°[CF]?|K)$/;

const isText = (field: string = ""): boolean => !isMissing(field) && !isValue(field);

/** The columns in which most of these lines have a value. */
function valueColumns(lines: readonly Line[]): number[] {
  const width = Math.max(0, ...lines.map(({ fields }) => fields.length));
  return Array.from({ length: width }, (_, j) => j).filter((j) => {
    const values = lines.filter(({ fields }) => isValue(fields[j] ?? "")).length;
    return values > 0 && values >= lines.filter(({ fields }) => isText(fields[j])).length;
  });
}

/** `lines` are the first of a file. */
export function findHeader(text: readonly string[], separator: Separator): Header {
  const lines = text.map((line, index): Line => {
    const commented = isComment(line);
    return {
      index,
      commented,
      fields: splitLine(commented ? line.replace(/^\s*(#+|%+|\/\/) */, "") : line, separator),
    };
  }).filter(({ fields }) => fields.some((field) => field !== ""));
  const content = lines.filter(({ commented }) => !commented);
  const columns = valueColumns(content.slice(-40));
  const isData = ({ fields }: Line): boolean => !columns.some((j) => isText(fields[j]));
  // Three clean lines in a row are data. Fewer can be the numbers of a title block.
  const settled = content.find((_, i) => content.slice(i, i + 3).every(isData))?.index ?? Infinity;
  const above = lines.filter(({ index }) => index < settled);

  const width = Math.max(
    0,
    ...content.filter(({ index }) => index >= settled).map(({ fields }) => fields.length),
  );
  const namesColumns = ({ fields, commented }: Line): boolean => {
    const named = columns.filter((j) => isText(fields[j])).length;
    if (commented && fields.length !== width) return false;
    return named >=
        Math.max(
          1,
          columns.length - Number(fields[0] === "" || fields.length === width - 1 && named > 1),
        ) ||
      (named > 1 && named > columns.length / 2 && fields.length >= width);
  };
  const plain = above.filter(({ commented }) => !commented);
  const header = plain.findLast(namesColumns) ??
    [above.at(-1)].find((line) => line && namesColumns(line));
  if (header) {
    const before = plain[plain.indexOf(header) - 1];
    const start = header.index + 1;
    if (!before || !namesColumns(before) || !header.fields.every((field) => UNIT.test(field))) {
      return { start, names: header.fields };
    }
    const unit = (j: number): string => header.fields[j]?.replace(/^[[(]|[\])]$|^-$/g, "") ?? "";
    return {
      start,
      names: before.fields.map((name, j) => unit(j) ? `${name} [${unit(j)}]` : name),
    };
  }

  // Columns that are numbered, as in ",0,1" or "t,1,2".
  const [first] = content;
  const rest = first?.fields.slice(1) ?? [];
  const isNumbered = rest.length > 0 && ["0", "1"].includes(rest[0]) &&
    rest.every((field, j) => field === String(Number(rest[0]) + j));
  if (isNumbered && !isValue(first.fields[0])) {
    return { start: first.index + 1, names: first.fields };
  }
  // What is left above the data is a title if it has no value, and else data with a fault to
  // report.
  return {
    start: content.find(({ fields }) => fields.some(isValue) && fields.length >= columns.length)
      ?.index ?? text.length,
  };
}
