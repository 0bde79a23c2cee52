import { unlinkSync } from "node:fs";
import { Cache, type CacheFile } from "../../pipelines/engine/cache.ts";
import { countOf } from "../../support/describe.ts";
import { groupBy } from "../../support/group_by.ts";
import { textTable } from "../../support/text_table.ts";
import { Argument, cacheOption, Command, integer, shortPath, userPath } from "../arguments.ts";
import { show } from "../output.ts";

const HOUR_MS = 3_600_000;

function sizeOf(files: readonly CacheFile[]): string {
  return `${(files.reduce((sum, { bytes }) => sum + bytes, 0) / 1e6).toFixed(1)} MB`;
}

function run(
  action: "size" | "prune" | "clear",
  flags: { cache: string; olderThan: number },
): void {
  const cache = new Cache(userPath(flags.cache));
  const files = [...cache.files()];
  if (action === "size") {
    const groups = [...groupBy(files, ({ stage }) => stage), ["total", files] as const];
    const rows = groups.map(([stage, files]) => [stage, `${files.length}`, sizeOf(files)]);
    return show(
      `${shortPath(cache.directory)}\n${textTable([["stage", "entries", "size"], ...rows])}`,
    );
  }
  // A young partial file may belong to a run that is still going.
  const isOld = ({ written, partial }: CacheFile): boolean =>
    Date.now() - written.getTime() >= HOUR_MS * (partial ? 1 : 24 * flags.olderThan);
  const unwanted = action === "clear" ? files : files.filter(isOld);
  for (const { path } of unwanted) unlinkSync(path);
  show(`Removed ${countOf(unwanted.length, "entry", "entries")}, ${sizeOf(unwanted)}.`);
}

export const command: Command = new Command("cache")
  .description("show the cache's size, prune its old entries, or clear it")
  .addArgument(new Argument("[action]").choices(["size", "prune", "clear"]).default("size"))
  .addOption(cacheOption())
  .option("--older-than <days>", "the age from which prune removes an entry", integer(0), 30)
  .action(run);
