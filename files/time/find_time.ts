// Which columns tell the time.

import { median } from "../../numerics/statistics/descriptive.ts";
import { unitOf } from "../../support/column_name.ts";
import { mayNameTime, mentionsTime, namesTime } from "../table/names.ts";
import { type Column, firstText, numbersIn, textsIn } from "../table/table.ts";
import { epochUnitOf } from "./clock.ts";
import type { Trends } from "./trends.ts";

/** Text that is surely a time, though in no form that is known. */
function looksLikeTime(column: Column): boolean {
  const texts = column.texts.slice(0, 100).filter(Boolean);
  const pattern = mentionsTime(column.name) ? /\d\D+\d/ : /\d[:/.-]\d\d?[:/.-]\d\d|\d:\d\d/;
  return texts.length > 0 && textsIn(column) > numbersIn(column) &&
    new Set(texts).size > texts.length / 2 &&
    texts.every((text) => pattern.test(text) && text.replace(/\D/g, "").length >= text.length / 2);
}

export function findTime(free: readonly Column[], trends: Trends): Column | undefined {
  const times = free.filter((column) =>
    column.calendar !== undefined || namesTime(column.name) ||
    (mayNameTime(column.name) && trends.neverFalls(column)) ||
    (mentionsTime(column.name) && epochUnitOf(column) && trends.neverFalls(column))
  ).filter((column) =>
    !column.isAside && numbersIn(column) + textsIn(column) > Math.min(1, column.values.length - 1)
  );
  // Numbers beside dates in a local form were put there to be used. Beside a date, the time of day
  // or the seconds tell the rows apart.
  const plain = times.filter(({ calendar }) => !calendar || calendar.isIso);
  const best = (columns: readonly Column[]): Column | undefined =>
    columns.find((column) => trends.risesEvenly(column)) ??
      columns.find((column) => trends.rises(column));
  const usable = best(plain) ?? best(times) ?? plain.find((column) => firstText(column) < 0);
  if (usable) return usable;
  // A faulty time is still taken, so that its fault is named. Only dates under another name, which
  // may be labels, give way to a column that rises evenly.
  const mayBeLabels = times.every(({ name, calendar }) => calendar && !namesTime(name));
  const others = free.filter((column) => !trends.counts(column));
  const even = others.find((column) => trends.risesEvenly(column)) ??
    (free.length > 1 ? others.find((column) => trends.ticks(column)) : undefined);
  return (mayBeLabels ? even : undefined) ?? times[0] ?? free.find(looksLikeTime);
}

/**
 * Whether a column is a second clock: it keeps pace with the time, in its unit or a decimal one.
 */
export function isOtherClock(column: Column, time: Column | undefined, trends: Trends): boolean {
  if (column.calendar || namesTime(column.name) || /\bstamp\W(n(ano)?)?secs?$/i.test(column.name)) {
    return true;
  }
  if (
    epochUnitOf(column) && trends.neverFalls(column) &&
    (mentionsTime(column.name) || trends.risesEvenly(column, 0.25))
  ) {
    return true;
  }
  if (!time || !mentionsTime(column.name) || !trends.risesEvenly(column, 0.25)) return false;
  const thousands = Math.log10(median(trends.stepsOf(column)) / median(trends.stepsOf(time))) / 3;
  return Math.abs(thousands - Math.round(thousands)) < 0.003;
}

/** Whether a column that was not taken for time could be one, by its steps or its name. */
export function mayBeClock(column: Column, trends: Trends): boolean {
  return trends.risesSteadily(column) ||
    (mayNameTime(column.name) && trends.neverFalls(column) &&
      trends.stepsOf(column, true).every((step) => step >= 0));
}

/** Whether the column that was taken for time could be a measurement that happens to rise. */
export function mayBeMeasured(time: Column, trends: Trends): boolean {
  const { name, named, calendar, values } = time;
  if (!named || calendar || namesTime(name) || epochUnitOf(time)) return false;
  if (/^([mµμun]?s|sec|min|h)$/i.test(unitOf(name) ?? "")) return false;
  if (mayNameTime(name) && !/^T\b/.test(name)) return false;
  return values[0] !== 0 || !trends.risesEvenly(time, 1e-6);
}

/**
 * Where each channel follows a time column of its own: that column, for each channel whose times
 * are not the first one's.
 */
export function ownClocks(
  columns: readonly Column[],
  { time, channels }: { time: Column; channels: readonly Column[] },
  trends: Trends,
): Map<Column, Column> {
  const stem = ({ name }: Column): string => /^\p{L}*/u.exec(name)![0].toLowerCase();
  const clocks = new Map<Column, Column>();
  let clock = time;
  for (const column of columns.slice(time.position)) {
    const followsChannel = channels.includes(columns[column.position - 2]);
    if (channels.includes(column)) {
      if (clock !== time) clocks.set(column, clock);
    } else if (followsChannel && isTwin(column, time, trends) && stem(column) === stem(time)) {
      const step = median(trends.stepsOf(time));
      const offset = (column.calendar?.origin ?? 0) - (time.calendar?.origin ?? 0);
      const isSame = column.values.every((value, row) =>
        !(Math.abs(value + offset - time.values[row]) > step / 4)
      );
      clock = isSame ? time : column;
    }
  }
  return clocks;
}

/** Whether a column is another time of the same kind, as `t2` is of `t1`. */
export function isTwin(column: Column, time: Column, trends: Trends): boolean {
  const bare = ({ name }: Column): string => name.replace(/[ _.]?\d+|[ _.]\w+/, "");
  return column !== time && mentionsTime(column.name) && !/^T(\b|\d|_)/.test(column.name) &&
    bare(column) === bare(time) && unitOf(column.name) === unitOf(time.name) &&
    !/[ _]([mun]?s|min|h)$/.test(column.name) && trends.rises(column);
}
