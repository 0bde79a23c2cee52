// Slurm's three commands. Arguments go to them directly, never through a shell.

import { InputError, RunError } from "../../support/input_error.ts";
import { runProgram } from "../../support/runtime.ts";

/** These would filter what squeue lists and what scancel cancels, or keep sbatch from returning. */
const MISLEADING = /^(SQUEUE_|SCANCEL_|SBATCH_WAIT$)/;

function call(
  program: "sbatch" | "squeue" | "scancel",
  args: readonly string[],
): { ok: boolean; stdout: string; stderr: string } {
  try {
    const { success, stdout, stderr } = runProgram(program, args, MISLEADING);
    const decoder = new TextDecoder();
    return {
      ok: success,
      stdout: decoder.decode(stdout).trim(),
      stderr: decoder.decode(stderr).trim(),
    };
  } catch (error) {
    throw new RunError(
      `cannot run ${program}, which --executor slurm needs on the PATH: ${
        (error as Error).message
      }`,
    );
  }
}

export interface SlurmJob {
  readonly id: string;
  /** Set where it went to another cluster than the default. */
  readonly cluster?: string;
}

function clusterOption({ cluster }: SlurmJob): string[] {
  return cluster ? [`--clusters=${cluster}`] : [];
}

/**
 * The user's options without those that hide the job's id or delay it, and any limit on running
 * tasks.
 */
function sortOptions(given: readonly string[]): { options: string[]; throttle: string } {
  const isArray = (option: string): boolean => /^(--array\b|-a)/.test(option);
  const array = given.findLast(isArray);
  const throttle = array === undefined ? "" : /%[1-9]\d*$/.exec(array)?.[0];
  if (throttle === undefined) {
    throw new InputError(
      `--sbatch=${array}: the array's tasks follow from --jobs. To run at most 4 at once, give --sbatch=--array=%4`,
    );
  }
  return {
    throttle,
    options: given.filter((option) =>
      !isArray(option) && !/^(--qui(et?)?|--wait|-[QW]+)$/.test(option)
    ),
  };
}

/** sbatch reads % in a path as a pattern, and with a backslash in it reads no pattern at all. */
function logPattern(prefix: string): string {
  return prefix.includes("\\") ? "/dev/null" : `${prefix.replaceAll("%", "%%")}%a.log`;
}

const TOO_MANY = /Invalid job array specification|MaxArraySize|MaxSubmit/i;

/**
 * Submits a script as the given array tasks. Slurm's own messages go to the end of each task's log.
 */
export function submitArray(
  { script, logPrefix }: { script: string; logPrefix: string },
  tasks: readonly number[],
  given: readonly string[],
): SlurmJob {
  const { options, throttle } = sortOptions(given);
  // Later options win, so the user's come after the defaults and before what must hold.
  const { ok, stdout, stderr } = call("sbatch", [
    "--job-name=cw-edmd",
    `--output=${logPattern(logPrefix)}`,
    ...options,
    "--open-mode=append",
    "--parsable",
    `--array=${tasks}${throttle}`,
    script,
  ]);
  const [, id, cluster] = stdout.match(/^(\d+)(?:;(.*))?$/m) ?? [];
  if (ok && id) return { id, cluster };
  if (ok) {
    throw new RunError(
      `sbatch gave no job id, so see in squeue whether it submitted one: ${
        stderr || stdout || "it printed nothing"
      }`,
    );
  }
  const hint = TOO_MANY.test(stderr)
    ? `\nTasks numbered up to ${
      tasks.at(-1)
    } may pass the cluster's MaxArraySize, or its limit on submitted jobs. Lower --jobs`
    : "";
  throw new RunError(`sbatch did not submit the job: ${stderr || stdout}${hint}`);
}

export type Listing =
  /** The state of each task that is listed, such as RUNNING, and why those that wait do so. */
  | ReadonlyMap<number, string> & { readonly reasons: ReadonlySet<string> }
  /** Slurm says that it has no such job, as it does some minutes after the job's end. */
  | "forgotten"
  /** It answered with nothing, which says nothing about the job. */
  | "unlisted"
  | "unreachable";

export function listTasks(job: SlurmJob): Listing {
  const { ok, stdout, stderr } = call("squeue", [
    "--noheader",
    "--all",
    "--array",
    "--states=all",
    ...clusterOption(job),
    `--jobs=${job.id}`,
    "--format=%K %T %r",
  ]);
  if (!ok) return /Invalid job id/i.test(stderr) ? "forgotten" : "unreachable";
  // Tasks that were cancelled before they started can share a line, as in "2-4,7%2".
  const states = [...stdout.matchAll(/^(\d[\d,-]*)(?:%\d+)? (\w+)/gm)].flatMap(([, tasks, state]) =>
    tasks.split(",").flatMap((range) => {
      const [first, last = first] = range.split("-").map(Number);
      return Array.from({ length: last - first + 1 }, (_, k) => [first + k, state] as const);
    })
  );
  const reasons = new Set([...stdout.matchAll(/^\S+ PENDING (.+)/gm)].map(([, reason]) => reason));
  return states.length > 0 ? Object.assign(new Map(states), { reasons }) : "unlisted";
}

export function hasEnded(state: string): boolean {
  return /^(COMPLETED|FAILED|CANCELLED|TIMEOUT|OUT_OF_MEMORY|NODE_FAIL|BOOT_FAIL|DEADLINE|PREEMPTED|REVOKED)/
    .test(state);
}

export function isActive(listing: Listing): boolean {
  return typeof listing !== "string" && ![...listing.values()].every(hasEnded);
}

/**
 * Cancels a job, and says what came of it. scancel succeeds even if it matched nothing, so squeue
 * is asked.
 */
export function cancel(job: SlurmJob): string {
  const args = [...clusterOption(job), job.id];
  const listing = call("scancel", args).ok ? listTasks(job) : "unreachable";
  const goesOn = typeof listing !== "string" &&
    [...listing.values()].some((state) => /^(PENDING|RUNNING|SUSPENDED)/.test(state));
  return listing === "unreachable" || goesOn
    ? `Could not cancel Slurm job ${job.id}. Run: scancel ${args.join(" ")}`
    : `Cancelled Slurm job ${job.id}.`;
}
