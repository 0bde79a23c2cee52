import { RunError } from "../../support/input_error.ts";
import { isActive, listTasks, type SlurmJob } from "./slurm_client.ts";

/** The pause between questions to Slurm doubles, to spare a controller that many share. */
const PAUSE_MS = { first: 1000, longest: 60_000 };

/** So many answers in a row may say nothing. Fewer do, once every task has been seen to start. */
const MOST_SILENT = { always: 10, started: 3 };

/** The reasons of a job that only waits for its turn. */
const PASSING = /^(None|Priority|Resources|JobArrayTaskLimit|BeginTime|Cleaning)$|^Nodes required/;

/** Finds out whether a job has ended, with as few questions to Slurm as it can. */
export class JobWatch {
  /** The last known state of each task. */
  readonly states: Map<number, string> = new Map();
  #pause = PAUSE_MS.first;
  #waited = 0;
  #silent = 0;

  readonly #told = new Set<string>();

  constructor(readonly job: SlurmJob, readonly say: (text: string) => void) {}

  #tell(reason: string): void {
    if (PASSING.test(reason) || this.#told.has(reason)) return;
    this.#told.add(reason);
    const remedy = /Limit|Config|Invalid/.test(reason)
      ? " It may wait for good. If so, press Ctrl-C, and ask for less with --sbatch."
      : "";
    this.say(`Slurm job ${this.job.id} is waiting, and squeue's reason is ${reason}.${remedy}`);
  }

  /** Results in the cache show that the job is alive. */
  sawProgress(): void {
    this.#waited = 0;
  }

  /**
   * Call it after each wait. `haveStarted` tells whether every task that is still wanted has run.
   */
  hasEnded(waitedMs: number, haveStarted: () => boolean): boolean {
    if ((this.#waited += waitedMs) < this.#pause) return false;
    this.#waited = 0;
    this.#pause = Math.min(2 * this.#pause, PAUSE_MS.longest);
    const listing = listTasks(this.job);
    if (listing === "forgotten") return true;
    if (typeof listing !== "string") {
      this.#silent = 0;
      listing.forEach((state, task) => this.states.set(task, state));
      listing.reasons.forEach((reason) => this.#tell(reason));
      return !isActive(listing);
    }
    this.#silent++;
    if (listing === "unlisted" && this.#silent >= MOST_SILENT.started && haveStarted()) return true;
    if (this.#silent < MOST_SILENT.always) return false;
    throw new RunError(
      `squeue tells nothing about job ${this.job.id}, which may still be waiting. Run the same command again to go on waiting for it`,
    );
  }
}
