// What the text of one cell means.

import { isStamp } from "../time/stamps.ts";

/** The mark before decimals. With `either`, a lone point or comma is one. */
export type DecimalMark = "." | "," | "either";

const MISSING = /^(|[-+]?nan|na|#?n\/a|null|none|-{1,2}|\?)$/i;
const PLAIN = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;

/** No number is written longer. */
const LONGEST = 400;

/** Digits in threes, then perhaps decimals, for each decimal mark. */
const GROUPED = {
  ".": /^[-+]?[1-9]\d{0,2}([,' \u00a0\u202f]\d{3})+(\.\d*)?$/,
  ",": /^[-+]?[1-9]\d{0,2}([.' \u00a0\u202f]\d{3})+(,\d*)?$/,
};

/** Without padding, or the quotes that padding hid from the CSV parser. */
export function cleanCell(field: string): string {
  const text = field.trim();
  return text.length > 1 && text[0] === '"' && text.at(-1) === '"'
    ? text.slice(1, -1).trim()
    : text;
}

export function isMissing(text: string): boolean {
  return MISSING.test(text);
}

/** NaN if the text is not a finite number. */
export function parseNumber(text: string, mark: DecimalMark): number {
  if (mark === "," || !PLAIN.test(text)) {
    if (text.length > LONGEST) return NaN;
    text = text.replaceAll("\u2212", "-").replace(/^([-+]) +/, "$1").replace(
      /(?<=\d)d(?=[-+]?\d+$)/i,
      "e",
    );
    // Accountants write −1.5 as (1.5). A whole (1) is more often a label.
    text = text.replace(/^\((?=.*[.,]|0|\d\d)([\d.,]+)\)$/, "-$1");
    if (mark !== "either" && GROUPED[mark].test(text)) {
      text = text.replace(mark === "." ? /[^-+\d.]/g : /[^-+\d,]/g, "");
    }
    if (mark !== ".") text = text.replace(",", ".");
    if (!PLAIN.test(text)) return NaN;
  }
  const value = Number(text);
  return Number.isFinite(value) ? value : NaN;
}

/** The decimal mark that a number must have. 1,234 and 1.234 could have either. */
export function impliedMark(text: string): "." | "," | "unclear" | undefined {
  if (!/[.,]/.test(text)) return;
  const point = !Number.isNaN(parseNumber(text, "."));
  const comma = text.includes(",") || GROUPED[","].test(text.replace(/[\u2212()]/g, ""));
  if (!comma || Number.isNaN(parseNumber(text, ","))) return point ? "." : undefined;
  return point ? "unclear" : ",";
}

/** Whether the text is a number under some decimal mark, or a timestamp. */
export function isValue(text: string): boolean {
  return !Number.isNaN(parseNumber(text, ".")) || !Number.isNaN(parseNumber(text, ",")) ||
    isStamp(text);
}

/** Whether a cell holds words, as a name, a unit or a note does. */
export function isText(field: string = ""): boolean {
  return !isMissing(field) && !isValue(field);
}
