import { join } from "node:path";
import { BUILT_IN_PIPELINES, builtInUrl } from "../pipelines/built_in.ts";
import { Cache } from "../pipelines/cache.ts";
import { localExecutor } from "../pipelines/executors/local.ts";
import { Plan } from "../pipelines/plan.ts";
import { type FailedTrial, previewRun, runPlan, type StageCounts } from "../pipelines/run.ts";
import { loadStacks } from "../pipelines/spec/load.ts";
import { readStudy } from "../pipelines/spec/study.ts";
import { terminalSummary } from "../report/terminal.ts";
import { countOf } from "../support/describe.ts";
import { printable, textTable } from "../support/text_table.ts";
import {
  cacheOption,
  commaList,
  Command,
  integer,
  repeated,
  shortPath,
  userDirectory,
  userPath,
} from "./arguments.ts";
import { formatDuration, ProgressDisplay } from "./progress.ts";

interface Flags {
  out?: string;
  cache: string;
  jobs?: number;
  seeds?: number[];
  configs?: string[];
  methods?: string[];
  set?: string[];
  dryRun?: boolean;
}

async function listPipelines(): Promise<void> {
  console.log("Built-in pipelines:\n");
  for (const name of BUILT_IN_PIPELINES) {
    const [stack] = await loadStacks(builtInUrl(name));
    console.log(`  ${name.padEnd(16)}${stack.at(-1)!.tree.title}`);
  }
  console.log("\nRun one by its name, or give the path of your own YAML file.");
}

function printPreview(counts: StageCounts): void {
  const rows = Object.entries(counts).map((
    [stage, { cached, computed }],
  ) => [stage, `${cached}`, `${computed}`]);
  console.log(textTable([["stage", "cached", "would run"], ...rows]));
}

/** One line for each variant and cause, with its seeds. */
function printFailures(failures: readonly FailedTrial[]): void {
  const groups = Map.groupBy(failures, ({ seed: _, ...rest }) => JSON.stringify(rest));
  for (const group of groups.values()) {
    const [{ system, config, variant, stage, message }] = group,
      seeds = group.map(({ seed }) => seed);
    const where = `${variant} on ${system}, ${config}, seed${seeds.length > 1 ? "s" : ""} ${
      seeds.join(", ")
    }`;
    console.error(printable(`error: ${stage} failed for ${where}: ${message}`));
  }
}

async function run(pipeline: string | undefined, flags: Flags): Promise<void> {
  if (pipeline === undefined) return listPipelines();
  const plan = new Plan(await readStudy({ ...flags, pipeline, directory: userDirectory() }));
  const cache = new Cache(userPath(flags.cache));
  if (flags.dryRun) return printPreview(previewRun(plan, cache));

  const out = userPath(flags.out ?? join("results", plan.study.name)),
    progress = new ProgressDisplay();
  Deno.addSignalListener("SIGINT", () => {
    progress.clear();
    console.error("Interrupted. What finished is in the cache: run the same command to resume.");
    Deno.exit(130);
  });
  const executor = localExecutor(cache, flags.jobs ?? navigator.hardwareConcurrency);
  const { results, stages, failures, seconds } = await runPlan(plan, {
    cache,
    out,
    executor,
    onProgress: ({ done, total, share }) =>
      progress.update(done < total ? Math.min(share, 0.999) : 1, `${done}/${total} fits`),
  })
    .finally(() => progress.clear());
  if (results.cells.length > 0) console.log(terminalSummary(results));
  printFailures(failures);
  const failed = failures.length > 0 ? `, ${failures.length} failed` : "";
  console.error(
    `\n${countOf(stages.fit.computed, "fit")} computed, ${stages.fit.cached} cached${failed}, ` +
      `in ${formatDuration(seconds)}. Results are in ${shortPath(out)}`,
  );
  if (failures.length > 0) Deno.exitCode = 1;
}

export const command: Command = new Command("pipeline")
  .description("compare methods: sample, fit, roll out, score and aggregate")
  .argument("[name or file.yaml]", "the pipeline; without one, the built-in ones are listed")
  .option("--out <dir>", "the folder for the results (default: results/<name>)")
  .addOption(cacheOption())
  .option("--jobs <n>", "how many workers (default: one for each core)", integer(1))
  .option("--seeds <1,2>", "run these seeds instead", (text) => commaList(text).map(integer()))
  .option("--configs <a,b>", "run only these configurations", commaList)
  .option("--methods <a,b>", "run only these methods", commaList)
  .option(
    "--set <key=value>",
    "change a key of the spec, such as sample.n=500; repeatable",
    repeated,
  )
  .option("--dry-run", "say what is cached and what would run")
  .action(run);
