import { csvText } from "../support/csv_text.ts";
import { storageError } from "../support/files.ts";
import { printable, wrapText } from "../support/text_table.ts";

const ROWS_PER_WRITE = 5000;

export function warn(message: string): void {
  console.error(printable(`warning: ${message}`));
}

/** Lines of a label and its text, which is indented where it wraps. */
export function labelled(lines: readonly (readonly [string, string])[]): string {
  const indent = 2 + Math.max(...lines.map(([label]) => label.length));
  return lines.map(([label, text]) =>
    label.padEnd(indent) + wrapText(text, indent).replaceAll("\n", `\n${" ".repeat(indent)}`)
  ).join("\n");
}

/** CSV in pieces, since all of it may be too long for one string. */
export function* csvChunks(rows: Iterable<(string | number)[]>): Generator<string> {
  let chunk: (string | number)[][] = [];
  for (const row of rows) {
    if (chunk.push(row) < ROWS_PER_WRITE) continue;
    yield csvText(chunk);
    chunk = [];
  }
  if (chunk.length > 0) yield csvText(chunk);
}

/** Writes to standard output, until whatever reads it has had enough. */
export function print(chunks: Iterable<string>): void {
  try {
    for (const chunk of chunks) {
      const bytes = new TextEncoder().encode(chunk);
      for (let written = 0; written < bytes.length;) {
        written += Deno.stdout.writeSync(bytes.subarray(written));
      }
    }
  } catch (error) {
    if (!(error instanceof Deno.errors.BrokenPipe)) throw storageError("standard output", error);
  }
}
