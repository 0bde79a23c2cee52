// What the words of a header suggest.

import { plainName, withoutUnit } from "../../support/column_name.ts";

const TIME =
  /^_*((elapsed|sim|rel|unix)[ _]?)?(time([ _]?stamp)?|date([ _/]?time)?|zeit|temps|tempo|tiempo|elapsed|epoch)([ _](s|sec|ms|us|ns|min|h))?$/;

/** Whether a name says that its column is the time. */
export function namesTime(name: string): boolean {
  return TIME.test(plainName(name));
}

/** These can also be a temperature or a unit, so the values must agree. */
const PERHAPS_TIME =
  /^(t|t_?(s|ms|us)|ts|years?|months?|days?|hours?|minutes?|sec(ond)?s?|millis|micros|ms)$/;

/** A program's name for it, alone or as a struct's field. A capital T there is a temperature. */
const TIME_VARIABLE = /(^|\.)(t|t_?(out|sim|span|vec)|[tT]ime(_?(out|vec|[sS]tamps?))?)$/;

export function mayNameTime(name: string): boolean {
  return PERHAPS_TIME.test(plainName(name)) || TIME_VARIABLE.test(withoutUnit(name));
}

/** Whether one of its words is about time, as in "header.stamp" or "LogDate". */
export function mentionsTime(name: string): boolean {
  const words = withoutUnit(name).split(/[^\p{L}]+|(?<=\p{Ll})(?=\p{Lu})/u);
  return words.some((word) => /^(t|stamp|datum|uhrzeit|fecha)$/i.test(word) || namesTime(word));
}

/** An SI symbol with any prefix and power, or one of the few that are used beside them. */
const SYMBOL =
  /^([pnµμumcdhkMG]?(s|m|g|A|V|W|N|J|C|F|H|T|K|L|l|Pa|Hz|Nm|Wh|Ah|Ω|[oO]hm|bar|mol|rad)|deg[CF]?|sec|min|h|rpm|psi|ft|in|lbf?|dB|pp[mb])(\^?-?[23]|[²³])?$/;

/** Only a unit is written so: in brackets, with a sign of its own, or as a ratio of symbols. */
export function isSurelyUnit(cell: string): boolean {
  const factors = cell.split(/\s?[/*·⋅]\s?/);
  return /^([[(].*[\])]|%.{0,3}|[°º].{0,3}|‰)$/.test(cell) ||
    (factors.length > 1 && !/\s/.test(factors[0]) && SYMBOL.test(factors.at(-1)!));
}

/** A symbol can be a quantity's name too, as V or T are. */
export function mayBeUnit(cell: string): boolean {
  return cell === "" || cell === "-" || SYMBOL.test(cell) || isSurelyUnit(cell);
}
