// Which of the validated settings to take. Small differences on held-out data are chance.

import { geometricMean, mean, standardError } from "../../numerics/statistics/descriptive.ts";
import type { Validation } from "./validation.ts";

export interface ValidatedSetting extends Pick<Validation, "scores" | "freeRun"> {
  readonly clusters: number;
  /** The numbers fitted for each state. */
  readonly size: number;
}

/**
 * Errors within a standard error over the folds are equal, unless further apart than this share.
 */
const MOST_DOUBT = 0.1;

/**
 * Many mixtures are tried, so one may lead by luck. It must gain three standard errors, within
 * these shares.
 */
const MIXTURE_GAIN = { least: 0.03, most: 0.25 };

/** How much worse `a` is than `b`, as a share, and the standard error of that. */
function compare(a: ValidatedSetting, b: ValidatedSetting): { gap: number; doubt: number } {
  const gaps = a.scores.map((error, fold) => Math.log(error / b.scores[fold]));
  return { gap: mean(gaps), doubt: standardError(gaps) };
}

export function lowestError<T extends ValidatedSetting>(settings: readonly T[]): T {
  return settings.reduce((a, b) => geometricMean(b.scores) < geometricMean(a.scores) ? b : a);
}

function simplestNearBest<T extends ValidatedSetting>(settings: readonly T[]): T {
  const leader = lowestError(settings);
  const equals = settings.filter((setting) => {
    const { gap, doubt } = compare(setting, leader);
    return gap <= Math.min(doubt, MOST_DOUBT);
  });
  return equals.reduce((a, b) => b.size < a.size ? b : a);
}

/** The simplest that is about as good as the best, and diverged no more often. */
export function choose<T extends ValidatedSetting>(all: readonly T[]): T {
  const diverged = ({ freeRun }: ValidatedSetting): number => freeRun?.diverged ?? 0;
  const settings = all.filter((setting) => diverged(setting) <= diverged(lowestError(all)));
  const globals = settings.filter(({ clusters }) => clusters === 1);
  const mixtures = settings.filter(({ clusters }) => clusters > 1);
  if (globals.length === 0 || mixtures.length === 0) return simplestNearBest(settings);
  const mixture = simplestNearBest(mixtures);
  const { gap, doubt } = compare(lowestError(globals), mixture);
  return gap > Math.max(MIXTURE_GAIN.least, Math.min(3 * doubt, MIXTURE_GAIN.most))
    ? mixture
    : simplestNearBest(globals);
}
