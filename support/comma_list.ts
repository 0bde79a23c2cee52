// Lists as people type them. An item in quotes may hold commas, as in CSV.

export function listItems(text: string): string[] {
  return Array.from(
    text.matchAll(/\s*"((?:[^"]|"")*)"\s*(?=,|$)|[^,]+/g),
    ([plain, quoted]) => quoted?.replaceAll('""', '"') ?? plain.trim(),
  ).filter(Boolean);
}

/** An item as it must be typed in such a list. */
export function listItem(item: string): string {
  return /^[\s"]|,|\s$/.test(item) ? `"${item.replaceAll('"', '""')}"` : item;
}

/** A range as it is typed, such as 0:500. An end that is open is left out. */
export function rangeText(ends: readonly unknown[]): string {
  return ends.map((end) => end === null || Math.abs(Number(end)) === Infinity ? "" : end).join(":");
}
