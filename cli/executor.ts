import { join } from "node:path";
import type { Cache } from "../pipelines/engine/cache.ts";
import type { Executor } from "../pipelines/engine/job.ts";
import type { Plan } from "../pipelines/engine/plan.ts";
import { localExecutor } from "../pipelines/executors/local.ts";
import { slurmExecutor } from "../pipelines/executors/slurm.ts";
import type { StudyRequest } from "../pipelines/spec/study.ts";
import { coreCount, ownCommand } from "../support/runtime.ts";
import { userDirectory, userPath } from "./arguments.ts";

export interface ExecutorFlags extends Omit<StudyRequest, "directory" | "pipeline"> {
  executor: "local" | "slurm";
  jobs?: number;
  sbatch?: string[];
}

const DEFAULT_ARRAY_TASKS = 16;

/** This same command, as another machine can run it. */
function shardCommand(pipeline: string, flags: ExecutorFlags, cache: Cache): string[] {
  const lists = (["seeds", "configs", "methods"] as const).flatMap((name) =>
    flags[name] ? [`--${name}=${flags[name].join()}`] : []
  );
  return [
    ...ownCommand(userPath("deno.json")),
    "pipeline",
    pipeline,
    `--cache=${cache.directory}`,
    ...lists,
    ...flags.set?.map((assignment) => `--set=${assignment}`) ?? [],
  ];
}

export function chooseExecutor(
  flags: ExecutorFlags,
  run: {
    pipeline: string;
    plan: Plan;
    cache: Cache;
    out: string;
    signal: AbortSignal;
    say(text: string): void;
  },
): Executor {
  if (flags.executor === "local") {
    return localExecutor(run.cache, flags.jobs ?? coreCount());
  }
  return slurmExecutor(run.plan, {
    ...run,
    directory: userDirectory(),
    command: shardCommand(run.pipeline, flags, run.cache),
    shards: flags.jobs ?? DEFAULT_ARRAY_TASKS,
    folder: join(run.out, "slurm"),
    sbatch: flags.sbatch ?? [],
  });
}
