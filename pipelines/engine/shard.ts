import { groupIntoJobs, type Job } from "./job.ts";
import type { Plan } from "./plan.ts";

/** The I-th of N shares, counted from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

/**
 * Deals out all of a plan's jobs, the longest first, each to the share with the least work so far.
 * What is cached plays no part, so shards that start at different times still agree.
 */
export function shareOut(plan: Plan, count: number): Job[][] {
  const jobs = groupIntoJobs(plan.scores).sort((a, b) => b.cost - a.cost);
  const shares = Array.from({ length: Math.min(count, jobs.length) }, (): Job[] => []);
  const loads = shares.map(() => 0);
  for (const job of jobs) {
    const lightest = loads.reduce((least, load, i) => load < loads[least] ? i : least, 0);
    shares[lightest].push(job);
    loads[lightest] += job.cost;
  }
  return shares;
}
