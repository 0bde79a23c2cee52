import { join } from "node:path";
import manifest from "../deno.json" with { type: "json" };
import { csvFiles } from "../report/csv.ts";
import { variantLabel } from "../report/labels.ts";
import type { Results } from "../report/results.ts";
import { ensureWritable, writeAtomically } from "../support/files.ts";
import type { Cache } from "./cache.ts";
import { collect } from "./collect.ts";
import { Evaluator } from "./evaluator.ts";
import { reachable, STAGE_NAMES, type StageName, type Task } from "./graph.ts";
import { type Executor, type Failure, groupIntoJobs } from "./job.ts";
import type { Plan } from "./plan.ts";
import { reportFiles } from "./report_files.ts";
import { labelOf } from "./spec/experiment.ts";

/** For each stage, how many artifacts were computed, and how many did not have to be. */
export type StageCounts = Record<StageName, { computed: number; cached: number }>;

export interface Progress {
  readonly done: number;
  readonly total: number;
  /** The share of the estimated work that is done. */
  readonly share: number;
}

export interface RunOptions {
  readonly cache: Cache;
  readonly out: string;
  readonly executor: Executor;
  readonly onProgress: (progress: Progress) => void;
}

/** A trial that failed, as the spec names it. */
export interface FailedTrial extends Omit<Failure, "key"> {
  readonly system: string;
  readonly config: string;
  readonly variant: string;
  readonly seed: number;
}

export interface Run {
  readonly results: Results;
  readonly stages: StageCounts;
  readonly failures: readonly FailedTrial[];
  readonly seconds: number;
}

function countStages(roots: readonly Task[], computed: ReadonlySet<string>): StageCounts {
  const counts = Object.fromEntries(
    STAGE_NAMES.map((stage) => [stage, { computed: 0, cached: 0 }]),
  );
  for (const { stage, key } of reachable(roots)) {
    counts[stage][computed.has(key) ? "computed" : "cached"]++;
  }
  return counts as StageCounts;
}

/** What a run would compute. Nothing is written. */
export function previewRun(plan: Plan, cache: Cache): StageCounts {
  const roots = [...plan.scores, ...plan.aggregates];
  const missing = reachable(roots, (task) => cache.read(task) === undefined);
  return countStages(roots, new Set(missing.map(({ key }) => key)));
}

/** Computes the missing ones of these scores. */
async function computeScores(
  scores: Task[],
  evaluator: Evaluator,
  options: RunOptions,
): Promise<Failure[]> {
  const jobs = groupIntoJobs(scores.filter((task) => evaluator.peek(task) === undefined));
  if (jobs.length === 0) return [];
  ensureWritable(options.cache.directory);
  const failures: Failure[] = [], work = jobs.reduce((sum, { cost }) => sum + cost, 0);
  let done = 0, share = 0;
  options.onProgress({ done, share, total: jobs.length });
  await options.executor(jobs, (job, result) => {
    result.computed.forEach((key) => evaluator.computed.add(key));
    failures.push(...result.failures);
    options.onProgress({ done: ++done, share: share += job.cost / work, total: jobs.length });
  });
  return failures;
}

function nameFailures(plan: Plan, failures: readonly Failure[]): FailedTrial[] {
  const byKey = new Map(failures.map(({ key, ...failure }) => [key, failure]));
  return plan.cells.flatMap((cell) => {
    const label = labelOf(cell.experiment, cell.variant), { system, config } = label;
    return cell.trials.filter(({ score }) => byKey.has(score.key))
      .map(({ seed, score }) => ({
        system,
        config,
        variant: variantLabel(label),
        seed,
        ...byKey.get(score.key)!,
      }));
  });
}

/** Computes what is missing, aggregates what there is, and writes the output files. */
export async function runPlan(plan: Plan, options: RunOptions): Promise<Run> {
  ensureWritable(options.out);
  const evaluator = new Evaluator(options.cache);
  const failures = nameFailures(plan, await computeScores(plan.scores, evaluator, options));
  const { results, aggregates } = await collect(plan, evaluator);
  const write = (files: Iterable<[string, string]>): void => {
    for (const [name, text] of files) writeAtomically(join(options.out, name), text);
  };
  write(Object.entries(csvFiles(results)));
  write(await reportFiles(results, plan, evaluator));
  const stages = countStages(aggregates, evaluator.computed);

  const seconds = Math.round(performance.now()) / 1000, { name, specs, experiments } = plan.study;
  const record = {
    pipeline: name,
    versions: { "cw-edmd": manifest.version, ...Deno.version },
    seconds,
    stages,
    failures,
    spec: specs.length === 1 ? specs[0] : { include: specs },
    selected: {
      configs: [...new Set(experiments.map(({ config }) => config))],
      methods: [...new Set(plan.cells.map(({ variant }) => variant.method))],
    },
  };
  writeAtomically(join(options.out, "run.json"), `${JSON.stringify(record, null, 2)}\n`);
  return { results, stages, failures, seconds };
}
