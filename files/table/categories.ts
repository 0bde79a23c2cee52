// Columns of a few words, such as a plant's mode.

import { levelKey } from "../../model/inputs/columns.ts";
import { type Column, textsIn } from "./table.ts";

/** Each level but one is an input of its own, and needs data of its own. */
export const MOST_LEVELS = 12;

export function wordsOf({ values, texts, nones = [] }: Column): (string | undefined)[] {
  const words = Array.from(
    values,
    (value, row) => texts[row] ?? (Number.isNaN(value) ? undefined : `${value}`),
  );
  for (const row of nones) words[row] = "none";
  return words;
}

/** The commonest first. */
export function levelsIn(columns: readonly Column[], most: number = Infinity): string[] {
  const counts = new Map<string, { level: string; count: number }>();
  for (const level of columns.flatMap(wordsOf)) {
    if (level === undefined || counts.size > most) continue;
    const key = levelKey(level);
    (counts.get(key) ?? counts.set(key, { level, count: 0 }).get(key)!).count++;
  }
  return [...counts.values()].sort((a, b) => b.count - a.count).map(({ level }) => level);
}

/** Whether a column that is left out could be named as a category. */
export function mayBeCategory(column: Column): boolean {
  const texts = textsIn(column);
  if (texts === 0) return false;
  const { length } = levelsIn([column], MOST_LEVELS);
  return length > 1 && length <= MOST_LEVELS && texts > 5 * length;
}
