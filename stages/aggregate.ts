import { mean } from "../numerics/statistics/descriptive.ts";
import { confidenceRadius } from "../numerics/statistics/distributions.ts";
import { wilcoxon } from "../numerics/statistics/wilcoxon.ts";
import { InputError } from "../support/input_error.ts";
import type { Scores } from "./score.ts";

/** One metric over several seeds. */
export interface Summary {
  /** The mean, which is infinite if any seed diverged. */
  readonly mean: number;
  /** Half the width of Student's 95% interval. NaN for one seed or an infinite mean. */
  readonly radius: number;
  /** How it compares with the baseline, if one was given. */
  readonly comparison?: Comparison;
}

/** A paired test against a baseline, lower values being better. */
export interface Comparison {
  /** The baseline's mean ÷ the method's. */
  readonly ratio: number;
  /** The two-sided p-value of Wilcoxon's signed-rank test. */
  readonly p: number;
  /** A win is p < 0.05 with the lower mean. */
  readonly outcome: "win" | "loss" | "tie";
}

/** Options of {@link aggregate}. */
export interface AggregateOptions {
  /** A baseline's scores on the same seeds, in the same order. */
  readonly against?: readonly Scores[];
}

const SIGNIFICANCE = 0.05;

function compare(values: number[], baseline: number[]): Comparison {
  const ours = mean(values);
  const theirs = mean(baseline);
  const p = wilcoxon(values, baseline);
  if (ours === theirs) return { ratio: 1, p, outcome: "tie" };
  const outcome = p >= SIGNIFICANCE ? "tie" : ours < theirs ? "win" : "loss";
  return { ratio: theirs / ours, p, outcome };
}

/** Summarises each metric over the seeds, and compares it with a baseline's. */
export function aggregate(
  scores: readonly Scores[],
  { against }: AggregateOptions = {},
): Record<string, Summary> {
  if (against && against.length !== scores.length) {
    throw new InputError(
      `against: expected the scores of ${scores.length} seeds, found ${against.length}`,
    );
  }
  const hasMetric = (seeds: readonly Scores[], metric: string): boolean =>
    seeds.every((seed) => Object.hasOwn(seed, metric));
  const metrics = Object.keys(scores[0] ?? {}).filter((metric) => hasMetric(scores, metric));
  return Object.fromEntries(metrics.map((metric) => {
    const values = scores.map((seed) => seed[metric]);
    const summary: Summary = { mean: mean(values), radius: confidenceRadius(values) };
    if (!against || !hasMetric(against, metric)) return [metric, summary];
    return [metric, {
      ...summary,
      comparison: compare(values, against.map((seed) => seed[metric])),
    }];
  }));
}
