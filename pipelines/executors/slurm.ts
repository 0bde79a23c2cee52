import { join } from "node:path";
import { exists, writeAtomically } from "../../support/files.ts";
import { RunError } from "../../support/input_error.ts";
import type { Cache } from "../engine/cache.ts";
import { reachable } from "../engine/graph.ts";
import type { Executor, Job } from "../engine/job.ts";
import type { Plan } from "../engine/plan.ts";
import { shareOut } from "../engine/shard.ts";
import { type JobScript, jobScript } from "./job_script.ts";
import { JobWatch } from "./job_watch.ts";
import { cancel, hasEnded, isActive, listTasks, submitArray } from "./slurm_client.ts";
import { type Submission, SubmissionNote } from "./submission.ts";

export interface SlurmOptions extends Pick<JobScript, "directory" | "command" | "shards"> {
  readonly cache: Cache;
  /** Takes the job script and the logs. */
  readonly folder: string;
  readonly sbatch: readonly string[];
  /** Cancels the job. */
  readonly signal: AbortSignal;
  readonly say: (text: string) => void;
}

/** How often the cache is looked at. */
const LOOK_MS = { first: 250, longest: 5000, growth: 1.05 };

/** The array task of each fit, by its key. */
function tasksOf(plan: Plan, shards: number): Map<string, number> {
  return new Map(
    shareOut(plan, shards).flatMap((share, i) => share.map(({ fit }) => [fit, i + 1])),
  );
}

function submit(
  plan: Plan,
  jobs: readonly Job[],
  note: SubmissionNote,
  options: SlurmOptions,
): Submission {
  const { folder, say } = options;
  const taskOf = tasksOf(plan, options.shards);
  const shards = new Set(taskOf.values()).size;
  const tasks = [...new Set(jobs.map(({ fit }) => taskOf.get(fit)!))].sort((a, b) => a - b);
  const stamp = new Date().toISOString().replace(/[-:]|Z$/g, "");
  const logPrefix = join(folder, `${stamp}-task-`);
  const script = join(folder, `${stamp}.sh`);
  writeAtomically(script, jobScript({ ...options, shards, logPrefix }));
  const job = submitArray({ script, logPrefix }, tasks, options.sbatch);
  const submission = { ...job, shards, logPrefix };
  note.write(submission);
  say(`Submitted Slurm job ${job.id}, an array of ${tasks.length}. Its logs are in ${folder}`);
  return submission;
}

/** The job of an earlier run of this study, if it is still at work. */
function rejoin(note: SubmissionNote, { say }: SlurmOptions): Submission | undefined {
  const earlier = note.read();
  if (!earlier) return;
  const listing = listTasks(earlier);
  if (listing === "unreachable") {
    throw new RunError(
      `squeue does not answer about job ${earlier.id}, which an earlier run submitted for this study. Try again later`,
    );
  }
  if (!isActive(listing)) return;
  say(`Waiting for Slurm job ${earlier.id}, which an earlier run submitted for this study.`);
  return earlier;
}

function endingOf(state: string = ""): string {
  if (state === "COMPLETED") return "ended without it; was the spec or the code edited?";
  return hasEnded(state) ? `ended as ${state}.` : "ended early.";
}

/**
 * Each array task runs one shard of the same command, and its results come back through the cache.
 */
export function slurmExecutor(plan: Plan, options: SlurmOptions): Executor {
  const { cache, signal, say } = options;
  return async (jobs, onResult) => {
    const toCompute = new Set(
      reachable(jobs.flatMap(({ scores }) => scores), (task) => cache.read(task) === undefined).map(
        ({ key }) => key,
      ),
    );
    const note = new SubmissionNote(cache, plan);
    const submission = rejoin(note, options) ?? submit(plan, jobs, note, options);
    const stop = (): void => say(cancel(submission));
    signal.addEventListener("abort", stop);
    const taskOf = tasksOf(plan, submission.shards);
    const logOf = ({ fit }: Job): string => `${submission.logPrefix}${taskOf.get(fit)}.log`;
    const pending = new Set(jobs);
    const watch = new JobWatch(submission, say);

    const finish = (job: Job, message?: string): void => {
      const failed = job.scores.filter((score) =>
        message !== undefined && cache.read(score) === undefined
      );
      const computed = reachable(job.scores.filter((score) => !failed.includes(score)))
        .map(({ key }) => key).filter((key) => toCompute.has(key));
      pending.delete(job);
      watch.sawProgress();
      onResult(job, {
        computed,
        failures: failed.map(({ key }) => ({ key, stage: "fit", message: message! })),
      });
    };
    const collect = (): void => {
      // Listing the folder also makes a network file system look again.
      const stored = cache.keys("score");
      for (const job of pending) {
        if (job.scores.every((score) => stored.has(score.key) && cache.read(score) !== undefined)) {
          finish(job);
        }
      }
    };

    for (
      let wait = LOOK_MS.first;
      pending.size > 0;
      wait = Math.min(LOOK_MS.growth * wait, LOOK_MS.longest)
    ) {
      await new Promise((resolve) => setTimeout(resolve, wait));
      collect();
      if (pending.size > 0 && watch.hasEnded(wait, () => [...pending].map(logOf).every(exists))) {
        break;
      }
    }
    signal.removeEventListener("abort", stop);
    note.remove();
    collect();
    for (const job of pending) {
      const task = taskOf.get(job.fit)!;
      finish(
        job,
        `Slurm task ${submission.id}_${task} ${endingOf(watch.states.get(task))} Its log is ${
          logOf(job)
        }`,
      );
    }
  };
}
