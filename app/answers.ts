// The reader asks its questions in the command's words, such as "give --resample 0.1". These are
// the answers that such a message offers.

import type { FitFlags } from "../stages/fit_flags.ts";

const NUMBER = String.raw`\d+(?:\.\d+)?(?:e[+-]?\d+)?`;

const OFFERS: readonly [pattern: string, answer: (value: string) => FitFlags][] = [
  [`--resample (${NUMBER})`, (step) => ({ resample: Number(step) })],
  [`--dt (${NUMBER})`, (step) => ({ dt: Number(step) })],
  [String.raw`--time (none|\d+)\b`, (time) => ({ time })],
  [String.raw`--episode (none)\b`, (episode) => ({ episode })],
  ["--decimal (point|comma)", (decimal) => ({ decimal } as FitFlags)],
  ["--date-order (dmy|mdy|ymd)", (dateOrder) => ({ dateOrder } as FitFlags)],
  [`or give --missing (".*")$`, (mark) => ({ missing: [markOf(mark)] })],
  ["give --next (.+)$", (names) => ({ next: names.split(",") })],
];

/** A long cell is quoted in part, which is no JSON. */
function markOf(quoted: string): string {
  try {
    return JSON.parse(quoted);
  } catch {
    return quoted;
  }
}

export function answersIn(message: string): FitFlags[] {
  return OFFERS.flatMap(([pattern, answer]) => {
    const values = [...message.matchAll(new RegExp(pattern, "gm"))].map((match) => match[1]);
    return [...new Set(values)].map(answer);
  });
}

/** Marks of missing values add up. Any other flag takes the place of its earlier value. */
export function withAnswer(flags: FitFlags, answer: FitFlags): FitFlags {
  const marks = [flags.missing ?? [], answer.missing ?? []].flat();
  return { ...flags, ...answer, ...answer.missing !== undefined && { missing: marks } };
}
