// What the text of one cell means.

/** The mark before decimals. With `either`, a lone point or comma is one. */
export type DecimalMark = "." | "," | "either";

const MISSING = /^(|[-+]?nan|na|#?n\/a|null|none|-{1,2}|\?)$/i;
const PLAIN = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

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
    text = text.replaceAll("\u2212", "-").replace(/(?<=\d)d(?=[-+]?\d+$)/i, "e");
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
  const comma = text.includes(",") || GROUPED[","].test(text.replace("\u2212", "-"));
  if (!comma || Number.isNaN(parseNumber(text, ","))) return point ? "." : undefined;
  return point ? "unclear" : ",";
}

const TIMESTAMP =
  /^(?:(\d{4})[-/](\d\d)[-/](\d\d)(?:[T ]|$))?(?:(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s*(?:Z|UTC|([-+])(\d\d):?(\d\d)?)?)?$/i;

/**
 * An ISO date, time or both, as whole seconds and a fraction: one number could not hold
 * microseconds since 1970 exactly. A time without a zone is read as UTC.
 */
export function parseTimestamp(text: string): [seconds: number, fraction: number] | undefined {
  const match = text.length >= 5 && TIMESTAMP.exec(text);
  if (!match) return;
  const [
    ,
    year,
    month,
    day,
    hour = 0,
    minute = 0,
    second = 0,
    fraction = 0,
    sign,
    zoneHour = 0,
    zoneMinute = 0,
  ] = match;
  if (Number(month) > 12 || Number(day) > 31 || Number(minute) > 59) return;
  const midnight = year ? Date.UTC(Number(year), Number(month) - 1, Number(day)) / 1000 : 0;
  const zone = (sign === "-" ? -60 : 60) * (60 * Number(zoneHour) + Number(zoneMinute));
  return [
    midnight + 3600 * Number(hour) + 60 * Number(minute) + Number(second) - zone,
    Number(`0.${fraction}`),
  ];
}

/** The timestamp so many seconds later, written in the same way and in the same zone. */
export function shiftTimestamp(text: string, seconds: number): string {
  const match = new RegExp(TIMESTAMP, "di").exec(text)!;
  const [, year = 1970, month = 1, day = 1, hour = 0, minute = 0, second = 0, fraction = ""] =
    match;
  const unit = 10 ** Math.min(fraction.length, 9);
  const ticks = Math.round((Number(`0.${fraction}`) + seconds) * unit);
  const date = new Date(
    Date.UTC(+year, +month - 1, +day, +hour, +minute, +second + Math.floor(ticks / unit)),
  );
  const fields = [
    ...date.toISOString().split(/\D/).slice(0, 6),
    String(ticks % unit).padStart(Math.min(fraction.length, 9), "0").padEnd(fraction.length, "0"),
  ];
  return fields.reduceRight((written, field, k) => {
    const [from, to] = match.indices![k + 1] ?? [];
    return from === undefined ? written : written.slice(0, from) + field + written.slice(to);
  }, text);
}

/** Whether the text is a number under some decimal mark, or a timestamp. */
export function isValue(text: string): boolean {
  return !Number.isNaN(parseNumber(text, ".")) || !Number.isNaN(parseNumber(text, ",")) ||
    parseTimestamp(text) !== undefined;
}
