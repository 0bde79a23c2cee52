// Plain data to JSON and back. A Float64Array becomes { "$float64": [numbers] }.

import { InputError } from "../../support/input_error.ts";

const ARRAY_KEY = "$float64";

function mapValues(
  object: object,
  convert: (value: unknown, key: string) => unknown,
): Record<string, unknown> {
  const entries = Object.entries(object).filter(([, value]) => value !== undefined);
  return Object.fromEntries(entries.map(([key, value]) => [key, convert(value, key)]));
}

/** Throws for anything that would not come back the same. `path` names it in the message. */
export function toJson(value: unknown, path: string): unknown {
  if (
    value === null || typeof value === "string" || typeof value === "boolean" ||
    Number.isFinite(value)
  ) return value;
  if (value instanceof Float64Array && value.every(Number.isFinite)) {
    return { [ARRAY_KEY]: Array.from(value) };
  }
  if (Array.isArray(value)) return Array.from(value, (item, i) => toJson(item, `${path}.${i}`));
  if (
    typeof value === "object" && [Object.prototype, null].includes(Object.getPrototypeOf(value))
  ) {
    return mapValues(value, (item, key) => toJson(item, `${path}.${key}`));
  }
  const found = value instanceof Float64Array
    ? "NaN or infinity"
    : typeof value === "object"
    ? `a ${value.constructor?.name}`
    : typeof value === "function"
    ? "a function"
    : String(value);
  throw new InputError(
    `${path}: expected finite numbers, text, lists, maps or Float64Arrays, found ${found}`,
  );
}

export function fromJson(json: unknown): unknown {
  if (typeof json !== "object" || json === null) return json;
  if (Array.isArray(json)) return json.map(fromJson);
  const numbers = (json as Record<string, unknown>)[ARRAY_KEY];
  return Array.isArray(numbers) ? Float64Array.from(numbers) : mapValues(json, fromJson);
}
