// Sorts a file's rows into data, header, comments, blanks and closing remarks.

import { countOf, describe } from "../../support/describe.ts";
import { isText, isValue } from "./cells.ts";
import type { Header } from "./header.ts";
import { type Account, isBlank, type Row, type RowSource } from "./table.ts";

const SUMMARY = /^(total|sum|mean|average|avg|median|min(imum)?|max(imum)?|std(ev)?|count)\b/i;

/** Whether a row has the look of a closing remark or a summary. */
function isClosing({ fields }: Row, columns: readonly number[]): boolean {
  if (/^[-+]?[\d.]/.test(fields[0]) || !isText(fields[0])) return false;
  return (SUMMARY.test(fields[0]) && columns[0] === 0) || !fields.some(isValue);
}

/** The data rows of a file. All others are counted in `account`, and repeated headers reported. */
export function* dataRows(
  source: RowSource,
  { header, head, account, notes }: {
    header: Header;
    head: readonly Row[];
    account: Account;
    notes: string[];
  },
): Generator<Row | "restart"> {
  const { start, top = start, columns } = header;
  const above = head.filter(({ line, fields }) =>
    line < start && fields.some((field) => isText(field))
  );
  const leads = new Set(above.map(({ fields }) => fields[0]));
  const keyOf = ({ fields }: Row): string => fields.join("\n").trimEnd();
  const repeatable = new Map(above.map((row) => [keyOf(row), row]));
  const closing: Row[] = [];
  for (const row of source.rows()) {
    const repeated = leads.has(row.fields[0]) ? repeatable.get(keyOf(row)) : undefined;
    if (row.isComment && (row.line < top || row.line >= start)) account.comment += row.span;
    else if (isBlank(row)) account.blank += row.span;
    else if (row.line < start || repeated) {
      account.header += row.span;
      if (row.line >= start) yield "restart";
    } else if (isClosing(row, columns)) closing.push(row);
    else {
      if (closing.length > 0) yield* closing.splice(0);
      yield row;
    }
  }
  if (closing.length === 0) return;
  for (const { span } of closing) account["left out"] += span;
  notes.push(
    `${countOf(closing.length, source.unit)} after the data left out, from ${
      describe(closing[0].fields[0])
    } on ${source.unit} ${closing[0].line}`,
  );
}
