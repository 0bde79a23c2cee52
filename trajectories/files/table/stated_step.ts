// The step that a file gives among its settings, for rows that have no time.

import { parseNumber } from "./cells.ts";
import type { Row, StatedStep } from "./table.ts";

const STEP = String
  .raw`delta[ _]?[xt]|dt|ts|[xt]?[ _]?incr(?:ement)?|t[ _]?(?:inc|interval)|(?:time|sampl(?:e|ing)|log(?:ging)?|scan)[ _]?(?:step|interval|period)|sampl(?:e|ing)[ _]?time|step[ _]?size|interval`;
const RATE = String
  .raw`(?:sampl(?:e|ing)|scan|data|frame|log(?:ging)?)[ _]?(?:rate|freq(?:uency)?)|fs`;

/** A key, perhaps with a unit in brackets, and then a number, perhaps with a unit. */
const SETTING = new RegExp(
  String
    .raw`(?<![\p{L}\d])(?<key>${STEP}|(?<rate>${RATE}))[ _]?(?:[[(](?<before>[^\])]{1,12})[\])])?[ \t:=]{1,9}(?<number>\d\d:\d\d:\d\d|\+?[\d.,]*\d(?:e[-+]?\d+)?)(?![\d:/-]|[.,]\d)(?<gap>[ \t]?)(?<unit>[\p{L}/]*)`,
  "giu",
);

const PREFIXES: Record<string, number> = {
  p: -12,
  n: -9,
  u: -6,
  µ: -6,
  μ: -6,
  m: -3,
  k: 3,
  K: 3,
  M: 6,
  G: 9,
};

/** In seconds or in hertz. Undefined if it is no unit of that kind. */
function sizeOf(unit: string, isRate: boolean): number | undefined {
  const pattern = isRate
    ? /^([kKMG]?)([hH][zZ]|S(a|amples)?\/s|sps|fps)$/
    : /^([pnuµμm]?)(s|S|[sS]ec(ond)?s?)$/;
  const prefix = pattern.exec(unit)?.[1];
  if (prefix !== undefined) return Number(`1e${PREFIXES[prefix] ?? 0}`);
  if (isRate) return;
  return /^min(ute)?s?$/i.test(unit) ? 60 : /^h(ours?)?$/i.test(unit) ? 3600 : undefined;
}

/** The first step or rate in these texts, each of whose fields are joined by tabs. */
export function statedStep(texts: readonly string[]): StatedStep | undefined {
  for (const text of texts) {
    for (const { groups } of text.slice(0, 2000).matchAll(SETTING)) {
      const { key, rate, before, number, gap, unit } = groups!;
      // FS is a full scale.
      if (key === "FS") continue;
      // A word in the next field may be a unit, or another setting.
      const size = before || unit
        ? sizeOf(before ?? unit, Boolean(rate)) ?? (gap === "\t" && !before ? 1 : NaN)
        : 1;
      const value = size *
        number.split(":").reduce((sum, part) => 60 * sum + parseNumber(part, "either"), 0);
      const step = Number((rate ? 1 / value : value).toPrecision(12));
      if (step > 0 && step < Infinity) return { step, key: key.trim() };
    }
  }
}

/**
 * Settings stand in the rows above the data, in the `margins` beside it, or in those columns with
 * their key over their value.
 */
export function findStatedStep(
  rows: readonly Row[],
  { start, margins }: { start: number; margins: readonly number[] },
): StatedStep | undefined {
  return statedStep(rows.flatMap(({ line, fields }, i) => [
    (line < start ? fields : margins.map((j) => fields[j] ?? "")).join("\t"),
    ...line < start ? margins.map((j) => `${fields[j]}\t${rows[i + 1]?.fields[j]}`) : [],
  ]));
}
