import { familiesOf, type Job } from "../engine/job.ts";

/**
 * Hands each worker one family of jobs after another. At the end, idle workers help with the
 * others'.
 */
export class JobQueue {
  /** The jobs that are still waiting. */
  length: number;
  readonly #untouched: Job[][];
  readonly #begun = new Map<string, Job[]>();

  constructor(jobs: readonly Job[]) {
    this.#untouched = familiesOf(jobs).reverse();
    this.length = jobs.length;
  }

  /** The next job for a worker that last took `previous`. There must be one. */
  take(previous?: Job): Job {
    const family = (previous && this.#begun.get(previous.family)) ?? this.#untouched.pop() ??
      [...this.#begun.values()].reduce((a, b) => b.length > a.length ? b : a);
    const job = family.pop()!;
    if (family.length > 0) this.#begun.set(job.family, family);
    else this.#begun.delete(job.family);
    this.length--;
    return job;
  }

  putBack(jobs: readonly Job[]): void {
    for (const job of jobs) {
      this.#begun.set(job.family, [...this.#begun.get(job.family) ?? [], job]);
    }
    this.length += jobs.length;
  }
}
