import { z } from "zod";
import { describe } from "./describe.ts";
import { InputError } from "./input_error.ts";
import { suggest } from "./suggest.ts";

export type Path = readonly (string | number)[];

/** An input error at a key of some options. A reader of files can add the line. */
export class OptionError extends InputError {
  constructor(readonly path: Path, readonly problem: string) {
    super(path.length > 0 ? `${path.join(".")}: ${problem}` : problem);
  }
}

/** Runs `action`, and places any option error that it throws under `prefix`. */
export function under<T>(prefix: Path, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (error instanceof OptionError) {
      throw new OptionError([...prefix, ...error.path], error.problem);
    }
    throw error;
  }
}

/** Runs `action`, and makes any input error that it throws an error of the key at `path`. */
export async function blaming<T>(path: Path, action: () => T | Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (error) {
    if (!(error instanceof InputError) || error instanceof OptionError) throw error;
    throw new OptionError(path, error.message);
  }
}

/** A map that rejects unknown keys, and names the nearest known one. */
export function strictMap<Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? `unknown key; ${suggest(issue.keys[0], Object.keys(shape))}`
        : undefined,
  });
}

export function wholeNumber(least: number, most?: number): z.ZodInt {
  const range = most === undefined ? `of at least ${least}` : `from ${least} to ${most}`;
  return z.int(`a whole number ${range}`).min(least).max(most ?? Number.MAX_SAFE_INTEGER);
}

export function wholeNumberOrAuto(least: number, most: number): z.ZodType<number | "auto"> {
  const expected = `a whole number from ${least} to ${most}, or "auto"`;
  const range = z.int(expected).min(least).max(most);
  return z.union([range, z.literal("auto")], expected);
}

export const finiteNumber: z.ZodNumber = z.number("a number");
export const positiveNumber: z.ZodNumber = z.number("a number above 0").positive();
export const nonNegativeNumber: z.ZodNumber = z.number("a number of at least 0").nonnegative();

const rangeEnd = z.union([
  z.number(),
  z.null(),
  z.custom<number>((value) => value === Infinity || value === -Infinity),
], "a number");

/** `[low, high]`, where an infinite or empty side is open. */
export const openRange: z.ZodType<readonly (number | null)[]> = z
  .tuple([rangeEnd, rangeEnd], "[low, high]").refine(
    ([low, high]) =>
      low !== Infinity && high !== -Infinity && (low ?? -Infinity) <= (high ?? Infinity),
    "a low at or below the high",
  );

export function listOf<Item extends z.ZodType>(item: Item, what: string): z.ZodArray<Item> {
  return z.array(item, `a list of one or more ${what}`).min(1);
}

const TYPE_NAMES: Record<string, string> = {
  object: "a map of keys",
  record: "a map of keys",
  array: "a list",
  string: "text",
  boolean: "true or false",
};

function expectation(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === "invalid_type") return TYPE_NAMES[issue.expected] ?? `a ${issue.expected}`;
  return undefined;
}

function toOptionError(issue: z.core.$ZodIssue): OptionError {
  const path = issue.path as Path;
  if (issue.code === "unrecognized_keys") {
    return new OptionError([...path, issue.keys[0]], issue.message);
  }
  if (issue.code === "invalid_union") {
    // An alternative that fails below its top has the shape that the user meant.
    const meant = issue.errors.flat()
      .find((inner) => inner.path.length > 0 || inner.code === "unrecognized_keys");
    if (meant) return toOptionError({ ...meant, path: [...path, ...meant.path] });
  }
  const found = `found ${describe(issue.input)}`;
  if (issue.code === "invalid_value" && issue.values.every((value) => typeof value === "string")) {
    return new OptionError(path, `${found}; ${suggest(String(issue.input), issue.values)}`);
  }
  return new OptionError(path, `expected ${issue.message}, ${found}`);
}

/** The parsed value, or an {@link OptionError} that says what was expected and what was found. */
export function validate<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
): z.output<Schema> {
  const result = schema.safeParse(value, { reportInput: true, error: expectation });
  if (result.success) return result.data;
  // A misspelt key also shows as a missing one, and the misspelling is the cause.
  const { issues } = result.error;
  throw toOptionError(issues.find((issue) => issue.code === "unrecognized_keys") ?? issues[0]);
}
