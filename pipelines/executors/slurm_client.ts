// Slurm's three commands. Arguments go to them directly, never through a shell.

import { RunError } from "../../support/input_error.ts";
import { runProgram } from "../../support/runtime.ts";

function call(
  program: "sbatch" | "squeue" | "scancel",
  args: readonly string[],
): { ok: boolean; stdout: string; stderr: string } {
  try {
    const { success, stdout, stderr } = runProgram(program, args);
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

/** Submits a script as the given array tasks, and gives the job's id. */
export function submitArray(
  script: string,
  tasks: readonly number[],
  options: readonly string[],
): string {
  // Later options win, so the user's come after the defaults and before what must hold.
  const { ok, stdout, stderr } = call("sbatch", [
    "--job-name=cw-edmd",
    "--output=/dev/null",
    ...options,
    "--parsable",
    `--array=${tasks}`,
    script,
  ]);
  const [, id] = stdout.match(/^(\d+)(;.*)?$/m) ?? [];
  if (!ok || !id) throw new RunError(`sbatch did not submit the job: ${stderr || stdout}`);
  return id;
}

/**
 * Each task's state, such as RUNNING. Slurm forgets ended tasks after a while. Undefined if it
 * cannot be reached.
 */
export function taskStates(id: string): Map<number, string> | undefined {
  const { ok, stdout, stderr } = call("squeue", [
    "--noheader",
    "--array",
    "--states=all",
    `--jobs=${id}`,
    "--format=%K %T",
  ]);
  if (!ok) return /Invalid job id/i.test(stderr) ? new Map() : undefined;
  // Tasks that were cancelled before they started can share a line, as in "2-4,7".
  return new Map(
    [...stdout.matchAll(/^(\d+) (\w+)/gm)].map(([, task, state]) => [Number(task), state]),
  );
}

export function hasEnded(state: string): boolean {
  return /^(COMPLETED|FAILED|CANCELLED|TIMEOUT|OUT_OF_MEMORY|NODE_FAIL|BOOT_FAIL|DEADLINE|PREEMPTED|REVOKED)/
    .test(state);
}

export function cancel(id: string): boolean {
  return call("scancel", [id]).ok;
}
