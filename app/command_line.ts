// Commands as one types them.

import type { FitFlags } from "../stages/fit_flags.ts";
import { listItem, rangeText } from "../support/comma_list.ts";

/** Those of the page's settings, and those that name files. */
export interface CommandFlags extends FitFlags {
  readonly equations?: string;
  readonly from?: string;
  readonly warmup?: number;
  readonly out?: string;
}

/** One word for a POSIX shell, whatever it holds. */
function quoted(word: string): string {
  return /^[\w.,:=/+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

export function flagName(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** One text for each time that the flag is given. An empty list cannot be typed. */
export function valuesOf(flags: CommandFlags, key: keyof CommandFlags): string[] {
  if (key === "missing") return [flags.missing!].flat().map(String);
  if (key === "rows") return [rangeText(flags.rows!)];
  if (key === "fileRows") return [flags.fileRows!.map(rangeText).join()];
  const value = key === "bounds"
    ? Object.entries(flags.bounds!).map(([name, range]) => `${name}=${rangeText(range)}`)
    : flags[key];
  if (!Array.isArray(value)) return [`${value}`];
  return value.length > 0 ? [value.map(listItem).join()] : [];
}

/** The flags that are set, each with its texts. A switch has none. */
export function givenFlags<Flags extends CommandFlags>(
  flags: Flags,
): { key: keyof Flags & keyof CommandFlags; values?: string[] }[] {
  return (Object.keys(flags) as (keyof Flags & keyof CommandFlags)[])
    .filter((key) => flags[key] !== undefined && flags[key] !== false)
    .map((key) => flags[key] === true ? { key } : { key, values: valuesOf(flags, key) });
}

function flagWords(flags: CommandFlags): string[] {
  return givenFlags(flags).flatMap(({ key, values }) =>
    values?.flatMap((value) => [flagName(key), quoted(value)]) ?? flagName(key)
  );
}

/** For a terminal in the folder of the files. */
export function commandLine(name: string, files: readonly string[], flags: CommandFlags): string {
  const paths = files.map((file) => quoted(file.startsWith("-") ? `./${file}` : file));
  return ["cw-edmd", name, ...paths, ...flagWords(flags)].join(" ");
}

/** A model's name as the stem of a file's, on any system. */
export function fileStem(name: string): string {
  return name.replace(/[^\p{L}\p{N}_.]+/gu, "-").replace(/^[-.]+|[-.]+$/g, "") || "model";
}
