import { closest, distance } from "fastest-levenshtein";

/** The end of a sentence about an unknown name: what is valid, and the nearest of those. */
export function suggest(found: string, valid: readonly string[]): string {
  if (valid.length === 0) return "expected nothing here";
  const lowered = valid.map((name) => name.toLowerCase());
  const nearest = closest(found.toLowerCase(), lowered);
  const expected = `expected ${valid.length > 1 ? "one of " : ""}${valid.join(", ")}`;
  const alike =
    distance(found.toLowerCase(), nearest) <= 0.7 * Math.max(found.length, nearest.length);
  return alike ? `${expected}. Did you mean "${valid[lowered.indexOf(nearest)]}"?` : expected;
}
