import { join } from "node:path";
import { ROOT } from "./cli.ts";

/** The fenced blocks of a Markdown file. */
export function codeBlocks(file) {
  const text = Deno.readTextFileSync(join(ROOT, file));
  return [...text.matchAll(/^```(\w+).*\n([^]*?)^```$/gm)].map(([, language, code]) => ({
    language,
    code,
  }));
}
