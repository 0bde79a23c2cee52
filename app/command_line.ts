// The flags of a fit, as one types them.

import type { FitFlags } from "../stages/fit_flags.ts";

/** One word for a POSIX shell, whatever it holds. */
function quoted(word: string): string {
  return /^[\w.,:=/+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

function rangeText(range: readonly (number | null)[]): string {
  return range.map((end) => Number.isFinite(end) ? end : "").join(":");
}

export function flagName(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** One text for each time that the flag is given. An empty list cannot be typed. */
function valuesOf(flags: FitFlags, key: keyof FitFlags): string[] {
  if (key === "missing") return [flags.missing!].flat().map(String);
  if (key === "rows") return [rangeText(flags.rows!)];
  const items = key === "bounds"
    ? Object.entries(flags.bounds!).map(([name, range]) => `${name}=${rangeText(range)}`)
    : [flags[key]].flat();
  return items.length > 0 ? [items.join()] : [];
}

export function flagsText(flags: FitFlags): string {
  return (Object.keys(flags) as (keyof FitFlags)[]).flatMap((key) => {
    if (flags[key] === undefined || flags[key] === false) return [];
    if (flags[key] === true) return flagName(key);
    return valuesOf(flags, key).map((value) => `${flagName(key)} ${quoted(value)}`);
  }).join(" ");
}

/** The command that gives the same model, in the folder of the files. */
export function commandLine(files: readonly string[], flags: FitFlags): string {
  const paths = files.map((name) => quoted(name.startsWith("-") ? `./${name}` : name));
  return ["cw-edmd fit", ...paths, flagsText(flags), "--out model.json"].filter(Boolean).join(" ");
}
