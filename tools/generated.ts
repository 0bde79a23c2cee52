/** Writes a generated file. With --check, fails instead if the committed one differs. */
export function writeGenerated(file: URL, content: string): void {
  if (!Deno.args.includes("--check")) return Deno.writeTextFileSync(file, content);
  const name = file.pathname.split("/").at(-1);
  if (Deno.readTextFileSync(file) === content) return console.log(`${name} matches its source.`);
  console.error(`${name} differs from its source. Run this task without --check.`);
  Deno.exit(1);
}
