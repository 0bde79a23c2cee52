import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Cache } from "../pipelines/engine/cache.ts";
import type { Executor } from "../pipelines/engine/job.ts";
import type { Plan } from "../pipelines/engine/plan.ts";
import { localExecutor } from "../pipelines/executors/local.ts";
import { slurmExecutor } from "../pipelines/executors/slurm.ts";
import type { StudyRequest } from "../pipelines/spec/study.ts";
import { exists } from "../support/files.ts";
import { userDirectory, userPath } from "./arguments.ts";

export interface ExecutorFlags extends Omit<StudyRequest, "directory" | "pipeline"> {
  executor: "local" | "slurm";
  jobs?: number;
  sbatch?: string[];
}

const DEFAULT_ARRAY_TASKS = 16;

/** This same command, as another machine can run it. */
function shardCommand(pipeline: string, flags: ExecutorFlags, cache: Cache): string[] {
  // A checkout has its own import map. An installed package may rely on the user's.
  const own = new URL("../deno.json", import.meta.url);
  const isLocal = own.protocol === "file:";
  const config = [...isLocal ? [fileURLToPath(own)] : [], userPath("deno.json")].find(exists);
  const lists = (["seeds", "configs", "methods"] as const).flatMap((name) =>
    flags[name] ? [`--${name}=${flags[name].join()}`] : []
  );
  return [
    ...[
      Deno.execPath(),
      "run",
      "--allow-read",
      "--allow-write",
      "--allow-env=INIT_CWD",
      "--ignore-env",
    ],
    ...config ? [`--config=${config}`] : [],
    ...isLocal ? [] : [`--allow-import=${own.host}`, `--allow-net=${own.host}`],
    ...[
      Deno.mainModule,
      "pipeline",
      pipeline,
      `--cache=${cache.directory}`,
      ...lists,
      ...flags.set?.map((assignment) => `--set=${assignment}`) ?? [],
    ],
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
    return localExecutor(run.cache, flags.jobs ?? navigator.hardwareConcurrency);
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
