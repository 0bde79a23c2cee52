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

export function earlyErrorOf({ members }: Pick<Trial, "members">): number {
  return geometricMean(members.map(({ verdict }) => verdict.early));
}

/**
 * Each split offers the same choices, and all must take the same one. If each took its own best,
 * its held-out rows would flatter it.
 */
export function commonBest(
  choices: readonly (readonly Trained[])[],
  errorOf: (members: Trained[]) => number = (members) =>
    geometricMean(members.map(({ verdict }) => verdict.steady)),
): Trained[] {
  return choices[0].map((_, k) => choices.map((own) => own[k]))
    .reduce((a, b) => errorOf(b) < errorOf(a) ? b : a);
}

export function lowest(trials: readonly Trial[]): Trial {
  return trials.reduce((a, b) => scoreOf(b) < scoreOf(a) ? b : a);
}

/** A gain below a standard error over the folds is chance, within these shares. */
const CHANCE = { least: 0.03, most: 0.1 };

/** The mean of the logarithmic gains over the folds, and its standard error. */
function gainOf(scores: readonly number[], others: readonly number[]): [number, number] {
  const gains = scores.map((score, k) => Math.log(others[k] / score));
  return [mean(gains), gains.length > 1 ? standardError(gains) : 0];
}

/** Whether the first scores beat the second by more than chance. */
export function beats(scores: readonly number[], others: readonly number[]): boolean {
  const [gain, doubt] = gainOf(scores, others);
  return gain > Math.min(Math.max(doubt, CHANCE.least), CHANCE.most);
}

/** Likewise by two standard errors, however large, so that one lucky fold does not decide. */
export function clearlyBeats(scores: readonly number[], others: readonly number[]): boolean {
  const [gain, doubt] = gainOf(scores, others);
  return gain > Math.max(2 * doubt, CHANCE.least);
}

/**
 * A model that is this many times worse in its first steps is no equal, whatever its long runs do.
 */
const EARLY_MARGIN = 1.75;

/** The smallest that the best does not beat. It tends to extrapolate better. */
export function simplestNearBest(trials: readonly Trial[]): Trial {
  const best = lowest(trials);
  const equals = trials.filter((trial) =>
    !beats(scoresOf(best), scoresOf(trial)) &&
    earlyErrorOf(trial) <= EARLY_MARGIN * earlyErrorOf(best)
  );
  const least = Math.min(...equals.map(({ size }) => size));
  return lowest(equals.filter(({ size }) => size === least));
}
