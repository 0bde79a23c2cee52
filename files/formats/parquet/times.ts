// Which columns are times. Parquet itself has no zones, durations or periods, so writers add
// Arrow's schema or pandas' description.

import { viewOf } from "../../../support/typed_arrays.ts";
import { type Count, countSince1970 } from "../../time/counted.ts";
import { offsetIn } from "../../time/zones.ts";

/** What a column counts, or for periods of unequal length, the date of each count. */
export type Times = Count | ((count: number) => string);

const ARROW = { timestamp: 10, duration: 18, units: ["s", "ms", "us", "ns"] };
const UNITS: Readonly<Record<string, string>> = { MILLIS: "ms", MICROS: "us", NANOS: "ns" };

type Hints = ReadonlyMap<string, { readonly zone?: string; readonly duration?: string }>;

/** The schema is a FlatBuffer: tables whose fields are found through a list of their places. */
function arrowHints(base64: string): Hints {
  const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  const view = viewOf(bytes);
  const follow = (at: number): number => at + view.getUint32(at, true);
  const fieldOf = (table: number, k: number): number | undefined => {
    const places = table - view.getInt32(table, true);
    const place = 4 + 2 * k < view.getUint16(places, true) &&
      view.getUint16(places + 4 + 2 * k, true);
    return place ? table + place : undefined;
  };
  const textOf = (field?: number): string | undefined => {
    const at = field && follow(field);
    return at ? new TextDecoder().decode(bytes.subarray(at + 4, follow(at) + 4)) : undefined;
  };
  const message = follow(view.getInt32(0, true) === -1 ? 8 : 4);
  const list = follow(fieldOf(follow(fieldOf(message, 2)!), 1)!);
  const length = Math.min(view.getUint32(list, true), bytes.length);
  return new Map(Array.from({ length }, (_, k) => {
    const column = follow(list + 4 + 4 * k);
    const kind = bytes[fieldOf(column, 2)!];
    const type = follow(fieldOf(column, 3)!);
    return [textOf(fieldOf(column, 0)) ?? "", {
      zone: kind === ARROW.timestamp ? textOf(fieldOf(type, 1)) : undefined,
      duration: kind === ARROW.duration ? ARROW.units[bytes[fieldOf(type, 0)!] ?? 1] : undefined,
    }];
  }));
}

/** pandas counts periods from the one that holds the start of 1970. */
function periodsOf(frequency: string): Times | undefined {
  const months = { M: 1, Q: 3, Y: 12, A: 12 }[frequency[0]];
  if (months) return (count) => new Date(Date.UTC(1970, months * count)).toJSON()?.slice(0, 10);
  const count = countSince1970(frequency.replace(/-.*/, ""));
  // The week that ends on the first Sunday is number 1.
  return count && frequency[0] === "W" ? { ...count, origin: -10 * 86_400 } : count;
}

/** What a file's schema says of a column. */
interface Element {
  readonly name: string;
  readonly type?: string;
  readonly converted_type?: string;
  readonly logical_type?: { readonly type: string; readonly unit?: string };
}

/** `remarks` are the keys and values that a file has beside its schema. */
export function timesIn(
  remarks: readonly { key: string; value?: string }[] = [],
): (element: Element) => Times | undefined {
  const valueOf = (name: string): string | undefined =>
    remarks.find(({ key }) => key === name)?.value;
  const schema = valueOf("ARROW:schema");
  const hints: Hints = schema ? arrowHints(schema) : new Map();
  const described: {
    field_name?: string;
    numpy_type?: string;
    metadata?: { timezone?: string };
  }[] = JSON.parse(valueOf("pandas") ?? "{}").columns ?? [];
  return ({ name, type, logical_type: logical, converted_type: older = "" }) => {
    const own = described.find(({ field_name: field }) => field === name);
    const [, kind, fine] = /^(period|timedelta64)\[\d*(.*)\]/.exec(own?.numpy_type ?? "") ?? [];
    if (kind === "period") return periodsOf(fine);
    if (logical?.type === "DATE" || older === "DATE") return countSince1970("D");
    const isTime = logical?.type === "TIME" || logical?.type === "TIMESTAMP";
    const stated = UNITS[isTime ? logical.unit! : type === "INT96" ? "NANOS" : older.split("_")[1]];
    const unit = stated ?? hints.get(name)?.duration ?? fine;
    const count = countSince1970(unit ?? "");
    const isDate = logical?.type === "TIMESTAMP" || older.startsWith("TIMESTAMP") ||
      type === "INT96";
    if (!count || !isDate) return count && { name: unit, unit: count.unit };
    const zone = hints.get(name)?.zone ?? own?.metadata?.timezone;
    return zone ? { ...count, offsetAt: offsetIn(zone) } : count;
  };
}
