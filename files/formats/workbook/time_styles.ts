// A workbook's dates and times are numbers of days. Only their style tells them from other numbers.

import { elementsOf } from "./xml.ts";

/** A date, a date with its time, a time of day, or a span whose hours go on past 24. */
export type TimeStyle = "date" | "moment" | "clock" | "span";

/** The built-in formats of ECMA-376, 18.8.30. */
function builtInKind(id: number): TimeStyle | undefined {
  const isWithin = (...ranges: [number, number][]): boolean =>
    ranges.some(([first, last]) => id >= first && id <= last);
  if (id === 22) return "moment";
  if (id === 46) return "span";
  if (isWithin([18, 21], [32, 33], [45, 47])) return "clock";
  return isWithin([14, 17], [27, 36], [50, 58]) ? "date" : undefined;
}

/** For each style of a cell. A conditional format has codes too, which are not theirs. */
export function stylesOf(file: string, xml: string): (TimeStyle | undefined)[] {
  const codes = new Map(
    elementsOf(file, xml, "numFmt", "numFmts").map((
      { numFmtId, formatCode },
    ) => [numFmtId, formatCode]),
  );
  return elementsOf(file, xml, "xf", "cellXfs").map(({ numFmtId }) => {
    const letters = codes.get(numFmtId)?.slice(0, 255).replace(
      /"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|General|AM\/PM/gi,
      "",
    );
    if (letters === undefined) return builtInKind(Number(numFmtId));
    if (letters.includes("[")) return "span";
    if (/[hs]/i.test(letters)) return /[dy]/i.test(letters) ? "moment" : "clock";
    return /[dmy]/i.test(letters) ? "date" : undefined;
  });
}

const DAY = 86_400;

/** A clock's number below this counts days from a start. It is no date in the year 1900. */
const LONGEST_CLOCK = 366;

/**
 * The decimals of a second that a column of times keeps. Formulas let errors creep in, so it is
 * Excel's own three, unless the rows are too close for that. Fifteen digits hold five.
 */
export function decimalsFor(typicalDays: number): number {
  return typicalDays * DAY < 0.1 ? 5 : 3;
}

/** `epoch` is the number of 1 January 1970. */
export function timeText(
  serial: number,
  { style, epoch, decimals }: { style: TimeStyle; epoch: number; decimals: number },
): string {
  const isSpan = style === "span" || (style === "clock" && serial < LONGEST_CLOCK);
  const perSecond = 10 ** decimals;
  const ticks = Math.round((serial - (isSpan ? 0 : epoch)) * DAY * perSecond);
  const seconds = Math.floor(ticks / perSecond);
  if (serial < 0 || !(Math.abs(seconds) < 2.5e11)) return `${serial}`;
  const digits = `${ticks - seconds * perSecond}`.padStart(decimals, "0");
  const fraction = Number(digits) === 0 ? "" : `.${digits}`;
  const [day, clock] = new Date(1000 * seconds).toISOString().slice(0, -5).split("T");
  if (isSpan) return `${Math.floor(seconds / 3600)}`.padStart(2, "0") + clock.slice(2) + fraction;
  return style === "date" && ticks % (DAY * perSecond) === 0 ? day : `${day} ${clock}${fraction}`;
}
