import { z } from "zod";
import { type Inputs, spelledOut } from "../model/inputs/columns.ts";
import { describe } from "../support/describe.ts";
import { suggest } from "../support/suggest.ts";
import { finiteNumber, OptionError, type Path, under, validate } from "../support/validate.ts";
import { plainName } from "../support/column_name.ts";

/** The place of a name among a model's. Its unit and letter case may be left out. */
function placeAmong(names: readonly string[], name: string, path: Path): number {
  if (names.includes(name)) return names.indexOf(name);
  const alike = names.filter((own) => plainName(own) === plainName(name));
  if (alike.length === 1) return names.indexOf(alike[0]);
  throw new OptionError(path, `found "${name}"; ${suggest(name, names)}`);
}

/**
 * Values by name, with each category's level as the numbers of its inputs. Any other word is
 * refused.
 */
export function asNumbers(
  layout: Inputs,
  values: Readonly<Record<string, number | string>> | undefined,
  option: string,
): Record<string, number> {
  return under(
    [option],
    () => validate(z.record(z.string(), finiteNumber), spelledOut(layout, values ?? {})),
  );
}

/** For each of the names, the value that a map has for it. */
export function byPlace<Value>(
  names: readonly string[],
  values: Readonly<Record<string, Value>> | undefined,
  option: string,
): (Value | undefined)[] {
  const placed = names.map((): Value | undefined => undefined);
  for (const [name, value] of Object.entries(values ?? {})) {
    placed[placeAmong(names, name, [option])] = value;
  }
  return placed;
}

/** A date in seconds since 1970 on its own clock, so a zone that it names is left aside. */
export function timeOf(date: unknown, path: Path): number {
  const [, day, clock = "00:00"] = /^(\d{4}-\d\d-\d\d)(?:[T ]([\d:.]+))?/.exec(`${date}`) ?? [];
  const time = typeof date === "number" ? date : Date.parse(`${day}T${clock}Z`) / 1000;
  if (Number.isFinite(time)) return time;
  throw new OptionError(
    path,
    `expected a date such as "2026-04-07 12:00", found ${describe(date)}`,
  );
}
