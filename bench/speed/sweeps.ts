import { join } from "node:path";
import { Cache } from "../../pipelines/engine/cache.ts";
import { reachable } from "../../pipelines/engine/graph.ts";
import { Plan } from "../../pipelines/engine/plan.ts";
import { readStudy } from "../../pipelines/spec/study.ts";
import { textTable } from "../../support/text_table.ts";
import { milliseconds, runScript } from "./measure.ts";

/** Runs a pipeline from an empty cache, and gives its seconds. */
async function coldRun(folder: string, pipeline: string, jobs: number): Promise<number> {
  const place = join(folder, `${pipeline}-${jobs}`);
  const start = performance.now();
  await runScript("cli/main.ts", [
    "pipeline",
    pipeline,
    `--jobs=${jobs}`,
    `--cache=${place}`,
    `--out=${join(place, "out")}`,
  ]);
  return (performance.now() - start) / 1000;
}

/**
 * Repeats, on one thread, all that a cold run does besides computing: planning, hashing, and every
 * write and read.
 */
async function overheadSeconds(folder: string, pipeline: string): Promise<number> {
  const start = performance.now();
  const plan = new Plan(await readStudy({ pipeline, directory: folder }));
  const tasks = reachable(plan.aggregates);
  const planning = performance.now() - start;
  const filled = new Cache(join(folder, `${pipeline}-2`));
  const empty = new Cache(join(folder, "replay"));
  let traffic = 0;
  for (const task of tasks) {
    const artifact = filled.read(task);
    if (artifact === undefined) throw new Error("The cold run's cache lacks an artifact");
    traffic += milliseconds(() => {
      empty.read(task);
      empty.write(task, artifact);
      // Each job reads its sample, and the main thread looks for each score before and after.
      if (task.stage === "fit") empty.read(task.inputs[0]);
      if (task.stage === "score") [1, 2].forEach(() => empty.read(task));
    });
  }
  return (planning + traffic) / 1000;
}

export async function sweeps(): Promise<string> {
  const folder = Deno.makeTempDirSync({ prefix: "cw-edmd-bench-" });
  try {
    const one = await coldRun(folder, "paper-duffing", 1);
    const two = await coldRun(folder, "paper-duffing", 2);
    const overhead = await overheadSeconds(folder, "paper-duffing");
    return textTable([
      ["paper-duffing from an empty cache", "seconds", ""],
      ["one worker", one.toFixed(1), ""],
      ["two workers", two.toFixed(1), `${(one / two).toFixed(2)}× as fast`],
      [
        "planning, hashing and cache traffic",
        overhead.toFixed(1),
        `${(100 * overhead / two).toFixed(1)}% of that`,
      ],
    ]);
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}
