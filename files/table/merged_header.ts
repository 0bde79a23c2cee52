// A header of two rows with merged cells. A merged cell keeps its text in its first place and
// leaves the others empty, in a workbook and in the CSV file that is saved from it.

import { isValue } from "./cells.ts";
import { mayBeUnit, mentionsTime } from "./names.ts";
import type { Row } from "./table.ts";

/** Whether some names span both rows, and some span several columns that the lower row names. */
function isMerged(
  { fields: upper }: Row,
  { fields: lower }: Row,
  columns: readonly number[],
): boolean {
  const isSpanned = (j: number): boolean =>
    !upper[j] && Boolean(lower[j - 1]) && upper.slice(0, j).some(Boolean);
  // A lone word before the lower row's names may be a setting's key, over a column of row numbers.
  const spansRows = (j: number): boolean => !lower[j] && (j > 0 || mentionsTime(upper[j]));
  return columns.every((j) => upper[j] || lower[j]) && columns.some(spansRows) &&
    columns.some(isSpanned) && ![...upper, ...lower].some(isValue);
}

function joined(upper: Row, lower: Row): Row {
  let group = "";
  const length = Math.max(upper.fields.length, lower.fields.length);
  const fields = Array.from({ length }, (_, j) => {
    const [above = "", below = ""] = [upper.fields[j], lower.fields[j]];
    group = above || (below && group);
    const isAlone = above && (upper.fields[j + 1] || !lower.fields[j + 1]);
    return below && isAlone && mayBeUnit(below)
      ? `${group} [${below.replace(/^[[(]|[\])]$/g, "")}]`
      : `${group} ${below}`.trim();
  });
  return { line: upper.line, span: upper.span + lower.span, fields };
}

/** `columns` are those in which the data has values. */
export function withMergedHeader(rows: readonly Row[], columns: readonly number[]): readonly Row[] {
  const at = rows.findIndex((upper, k) => {
    const lower = rows[k + 1];
    return lower?.line === upper.line + upper.span && !upper.isComment && !lower.isComment &&
      isMerged(upper, lower, columns);
  });
  return at < 0 ? rows : rows.toSpliced(at, 2, joined(rows[at], rows[at + 1]));
}
