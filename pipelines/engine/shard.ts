import { familiesOf, groupIntoJobs, type Job } from "./job.ts";
import type { Plan } from "./plan.ts";

/** The I-th of N shares, counted from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

/** Families stay together while each share gets at least so many, which keeps the shares even. */
const FAMILIES_PER_SHARE = 8;

/**
 * Deals out all of a plan's jobs, the longest first, each to the share with the least work so far.
 * What is cached plays no part, so shards that start at different times still agree.
 */
export function shareOut(plan: Plan, count: number): Job[][] {
  const jobs = groupIntoJobs(plan.scores);
  const families = familiesOf(jobs);
  const lots = (families.length >= FAMILIES_PER_SHARE * count ? families : jobs.map((job) => [job]))
    .map((own) => ({ own, cost: own.reduce((sum, { cost }) => sum + cost, 0) }))
    .sort((a, b) => b.cost - a.cost);
  const shares = Array.from({ length: Math.min(count, jobs.length) }, (): Job[] => []);
  const loads = shares.map(() => 0);
  for (const { own, cost } of lots) {
    const lightest = loads.reduce((least, load, i) => load < loads[least] ? i : least, 0);
    for (const job of own) shares[lightest].push(job);
    loads[lightest] += cost;
  }
  return shares;
}
