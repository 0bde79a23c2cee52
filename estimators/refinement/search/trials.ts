import { geometricMean, mean, standardError } from "../../../numerics/statistics/descriptive.ts";
import type { Form } from "../starts/growth.ts";
import type { Structure } from "../starts/structure.ts";
import type { Trained } from "../training/train.ts";

/** A setting, trained on each split. */
export interface Trial {
  readonly structure: Structure;
  readonly form: Form;
  readonly ridge: number;
  /** The number of trained parameters. */
  readonly size: number;
  readonly members: readonly Trained[];
  /** The linear model that it grew from. */
  readonly root: Trained;
  readonly parent?: Trial;
  /** Its scores count this many times over. */
  readonly handicap: number;
}

export function scoresOf(
  { members, handicap = 1 }: Pick<Trial, "members"> & Partial<Trial>,
): number[] {
  return members.map(({ verdict }) => handicap * verdict.score);
}

export function scoreOf(trial: Pick<Trial, "members">): number {
  return geometricMean(scoresOf(trial));
}

/**
 * Each split offers the same choices, and all must take the same one. If each took its own best, its
 * held-out rows would flatter it.
 */
export function commonBest(choices: readonly (readonly Trained[])[]): Trained[] {
  return choices[0].map((_, k) => choices.map((own) => own[k]))
    .reduce((a, b) => scoreOf({ members: b }) < scoreOf({ members: a }) ? b : a);
}

export function lowest(trials: readonly Trial[]): Trial {
  return trials.reduce((a, b) => scoreOf(b) < scoreOf(a) ? b : a);
}

/** A gain below a standard error over the folds is chance, within these shares. */
const CHANCE = { least: 0.03, most: 0.1 };

/** Whether the first scores beat the second by more than chance. */
export function beats(scores: readonly number[], others: readonly number[]): boolean {
  const gains = scores.map((score, k) => Math.log(others[k] / score));
  const doubt = gains.length > 1 ? standardError(gains) : 0;
  return mean(gains) > Math.min(Math.max(doubt, CHANCE.least), CHANCE.most);
}

/** The smallest that the best does not beat. It tends to extrapolate better. */
export function simplestNearBest(trials: readonly Trial[]): Trial {
  const best = scoresOf(lowest(trials));
  const equals = trials.filter((trial) => !beats(best, scoresOf(trial)));
  const least = Math.min(...equals.map(({ size }) => size));
  return lowest(equals.filter(({ size }) => size === least));
}
