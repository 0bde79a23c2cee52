import { join } from "node:path";
import { writeAtomically } from "../../support/files.ts";
import { RunError } from "../../support/input_error.ts";
import type { Cache } from "../engine/cache.ts";
import { reachable } from "../engine/graph.ts";
import type { Executor, Job } from "../engine/job.ts";
import type { Plan } from "../engine/plan.ts";
import { shareOut } from "../engine/shard.ts";
import { type JobScript, jobScript } from "./job_script.ts";
import { cancel, hasEnded, submitArray, taskStates } from "./slurm_client.ts";

export interface SlurmOptions extends Pick<JobScript, "directory" | "command" | "shards"> {
  readonly cache: Cache;
  /** Takes the job script and the logs. */
  readonly folder: string;
  readonly sbatch: readonly string[];
  /** Cancels the job. */
  readonly signal: AbortSignal;
  readonly say: (text: string) => void;
}

/** Asking starts quickly and slows down, to spare a shared controller. */
const POLL_MS = { first: 500, longest: 10_000 };
const MOST_UNANSWERED = 30;

/**
 * Each array task runs one shard of the same command, and its results come back through the cache.
 */
export function slurmExecutor(plan: Plan, options: SlurmOptions): Executor {
  const { cache, folder, signal, say } = options;
  return async (jobs, onResult) => {
    const shares = shareOut(plan, options.shards);
    const taskOf = new Map(shares.flatMap((share, i) => share.map(({ fit }) => [fit, i + 1])));
    const toCompute = new Set(
      reachable(jobs.flatMap(({ scores }) => scores), (task) => cache.read(task) === undefined).map(
        ({ key }) => key,
      ),
    );
    const tasks = [...new Set(jobs.map(({ fit }) => taskOf.get(fit)!))].sort((a, b) => a - b);

    const stamp = new Date().toISOString().replace(/[-:]|Z$/g, "");
    const logPrefix = join(folder, `${stamp}-task-`);
    const script = join(folder, `${stamp}.sh`);
    writeAtomically(script, jobScript({ ...options, shards: shares.length, logPrefix }));
    const id = submitArray(script, tasks, options.sbatch);
    const pending = new Set(jobs);
    const states = new Map<number, string>();
    const stop = (): void =>
      say(
        cancel(id)
          ? `Cancelled Slurm job ${id}.`
          : `Could not cancel Slurm job ${id}. Run: scancel ${id}`,
      );
    signal.addEventListener("abort", stop);
    say(`Submitted Slurm job ${id}, an array of ${tasks.length}. Its logs are in ${folder}`);

    const finish = (job: Job, message?: string): void => {
      const failed = job.scores.filter((score) =>
        message !== undefined && cache.read(score) === undefined
      );
      const computed = reachable(job.scores.filter((score) => !failed.includes(score))).map((
        { key },
      ) => key).filter((key) => toCompute.has(key));
      pending.delete(job);
      onResult(job, {
        computed,
        failures: failed.map(({ key }) => ({ key, stage: "fit", message: message! })),
      });
    };

    let unanswered = 0;
    let active = true;
    for (let wait = POLL_MS.first; active; wait = Math.min(1.1 * wait, POLL_MS.longest)) {
      await new Promise((resolve) => setTimeout(resolve, wait));
      const current = taskStates(id);
      unanswered = current ? 0 : unanswered + 1;
      if (unanswered === MOST_UNANSWERED) {
        throw new RunError(
          `squeue does not answer about job ${id}. When the job has ended, run the same command again`,
        );
      }
      current?.forEach((state, task) => states.set(task, state));
      active = !current || ![...current.values()].every(hasEnded);
      // Listing the folder also makes a network file system look again.
      const stored = cache.keys("score");
      for (const job of pending) {
        if (job.scores.every((score) => stored.has(score.key) && cache.read(score) !== undefined)) {
          finish(job);
        }
      }
    }
    signal.removeEventListener("abort", stop);

    for (const job of pending) {
      const task = taskOf.get(job.fit)!;
      const state = states.get(task) ?? "";
      const ending = state === "COMPLETED"
        ? "ended without it; was the spec or the code edited?"
        : hasEnded(state)
        ? `ended as ${state}.`
        : "ended early.";
      finish(job, `Slurm task ${id}_${task} ${ending} Its log is ${logPrefix}${task}.log`);
    }
  };
}
