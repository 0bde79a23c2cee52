// Chooses delays, degree and cluster count on held-out data.

import type { Candidate } from "../../model/model_data.ts";
import { geometricMean } from "../../numerics/statistics/descriptive.ts";
import { InputError } from "../../support/input_error.ts";
import type { Pool } from "../../support/pool.ts";
import { portion, type Work } from "../../support/work.ts";
import { featureCount } from "../em/partition.ts";
import { hasTrajectories, rowsWhere, spacedRows } from "../folds.ts";
import type { LocalPredictor } from "../predictors/local_predictor.ts";
import type { Settings } from "../settings.ts";
import { takeRowsOf, type TrainingSet } from "../transitions.ts";
import { choose, lowestError, type ValidatedSetting } from "./choose.ts";
import { EXACT, FOLDS, validateSetting, type Validation } from "./validation.ts";

/** A predictor at one degree. */
export interface DegreeOption {
  readonly degree?: number;
  readonly predictor: LocalPredictor;
}

export interface Choice extends DegreeOption {
  readonly delays: number;
  readonly clusters: number;
}

/** What may be chosen, each list from the simplest. A list of one is a setting that is fixed. */
export interface SearchSpace {
  readonly delays: readonly number[];
  readonly degrees: readonly DegreeOption[];
  readonly clusters: readonly number[];
  /** Tried with one cluster for comparison, whether or not they may be chosen. */
  readonly baselines: readonly DegreeOption[];
  /** Whether noisy data may be left to refinement after a brief look. */
  readonly isRefinedNext: boolean;
  /** The data with so many delays. All must predict the same rows, or errors would not compare. */
  setWith(delays: number): TrainingSet;
}

interface Trial extends Choice, Validation, ValidatedSetting {
  readonly score: number;
}

/** Less data than this cannot be split, and gets the simplest setting. */
const FEWEST_ROWS = 2 * FOLDS;

// These bound the time that a search takes.
const MOST_ROWS = 12_000;
const BRIEF_ROWS = 3000;
const MOST_FEATURES = { global: 170, mixture: 85, cleanMixture: 170 };
const MOST_CLUSTERS = 16;

/**
 * Mixtures that gain this much on the best single operator show clean data, and may grow further.
 */
const CLEAN_GAIN = 1.5;
const MOST_ITERATIONS = 15;

/** A setting needs this many transitions for each number that it fits to a state. */
const ROWS_PER_FEATURE = 3;

/** Evenly spaced stretches of trajectories, or evenly spaced rows. */
export function searchRows({ follows }: TrainingSet, most: number = MOST_ROWS): Int32Array {
  const count = follows.length;
  const stretch = count / (4 * FOLDS);
  if (!hasTrajectories(follows)) return spacedRows(count, most);
  return rowsWhere(count, (i) => i % stretch < stretch * most / count);
}

class Search {
  readonly trials: Trial[] = [];
  readonly #sets = new Map<number, TrainingSet>();
  readonly #rows: Int32Array;
  readonly #settings: Settings;

  constructor(
    readonly space: SearchSpace,
    settings: Settings,
    readonly pool: Pool,
    mostRows: number,
  ) {
    const first = space.setWith(space.delays[0]);
    const rows = this.#rows = searchRows(first, mostRows);
    this.#sets.set(space.delays[0], takeRowsOf(first, rows));
    const labels = settings.labels && rows.map((i) => settings.labels![i]);
    this.#settings = {
      ...settings,
      labels,
      restarts: 1,
      iterations: Math.min(settings.iterations, MOST_ITERATIONS),
    };
  }

  #set(delays: number): TrainingSet {
    if (!this.#sets.has(delays)) {
      this.#sets.set(delays, takeRowsOf(this.space.setWith(delays), this.#rows));
    }
    return this.#sets.get(delays)!;
  }

  #isAllowed({ predictor, clusters }: Choice): boolean {
    return this.space.clusters.includes(clusters) &&
      this.space.degrees.some((option) => option.predictor === predictor);
  }

  get rowCount(): number {
    return this.#rows.length;
  }

  get allowed(): Trial[] {
    return this.trials.filter((trial) => this.#isAllowed(trial));
  }

  /** The simplest allowed setting is always tried; others only if the data can carry them. */
  #isWorthTrying(choice: Choice, features: number): boolean {
    const { delays, degrees, clusters } = this.space;
    const isFirstBasis = choice.delays === delays[0] && choice.predictor === degrees[0].predictor;
    if (isFirstBasis && choice.clusters === clusters[0]) return true;
    const isSolved = this.allowed.some(({ score }) => score < 1.001 * EXACT);
    if (isSolved && this.#isAllowed(choice)) return false;
    // A basis that the user fixed gets its global baseline, however large it is.
    const isGivenBasis = isFirstBasis && degrees.length === 1;
    const best = (among: Trial[]): number => Math.min(...among.map(({ score }) => score));
    const mixtures = this.trials.filter((trial) => trial.clusters > 1);
    const isClean =
      CLEAN_GAIN * best(mixtures) < best(this.trials.filter((trial) => trial.clusters === 1));
    const halved = mixtures.filter((trial) =>
      trial.predictor === choice.predictor && trial.clusters >= choice.clusters / 2
    );
    if (
      clusters.length > 1 && choice.clusters > MOST_CLUSTERS &&
      !(isClean && best(halved) < CLEAN_GAIN * best(mixtures))
    ) return false;
    const most = choice.clusters > 1
      ? MOST_FEATURES[isClean ? "cleanMixture" : "mixture"]
      : isGivenBasis
      ? Infinity
      : MOST_FEATURES.global;
    return features <= most && ROWS_PER_FEATURE * features * choice.clusters <= this.#rows.length;
  }

  /** The setting's score, or undefined if it is out of reach. */
  *attempt(choice: Choice): Work<number | undefined> {
    const { delays, predictor, clusters } = choice;
    const known = this.trials.find((trial) =>
      trial.delays === delays && trial.predictor === predictor && trial.clusters === clusters
    );
    if (known) return known.score;
    const set = this.#set(delays);
    const features = featureCount(choice, set.transitions.dimension);
    if (!this.#isWorthTrying(choice, features)) return;
    // How many trials there will be is unknown, so the share that is reported only approaches 1.
    const share = (trials: number): number => 1 - Math.exp(-trials / 25);
    const settings = {
      ...this.#settings,
      predictor,
      clusters,
      labels: clusters > 1 ? this.#settings.labels : undefined,
    };
    try {
      const validation = yield* portion(
        validateSetting(set, settings, this.pool),
        share(this.trials.length),
        share(this.trials.length + 1),
      );
      const score = geometricMean(validation.scores);
      this.trials.push({ ...choice, ...validation, score, size: features * clusters });
      return score;
    } catch (error) {
      // A high degree can overflow where a lower one does not. If none works, the final fit says
      // why.
      if (!(error instanceof InputError)) throw error;
    }
  }

  /** Tries the steps in turn until two in a row bring nothing. Symmetry can make one useless. */
  *climb<Step>(
    steps: readonly Step[],
    attempt: (step: Step) => Work<number | undefined>,
  ): Work<number | undefined> {
    let lowest: number | undefined;
    let useless = 0;
    for (const step of steps) {
      const score = yield* attempt(step);
      if (score === undefined) break;
      useless = lowest === undefined || score < lowest ? 0 : useless + 1;
      lowest = Math.min(score, lowest ?? score);
      if (useless === 2) break;
    }
    return lowest;
  }
}

function* tryGlobals(state: Search): Work<void> {
  const { delays, baselines, degrees } = state.space;
  yield* state.climb(
    delays,
    (delays) =>
      state.climb(
        [...baselines, ...degrees],
        (option) => state.attempt({ ...option, delays, clusters: 1 }),
      ),
  );
}

/** The degrees that are worth a mixture, each at the delays that suited it alone. */
function basesFor({ space, trials }: Search): Omit<Choice, "clusters">[] {
  const globals = trials.filter(({ clusters }) => clusters === 1);
  const leader = globals.length > 0
    ? choose(globals)
    : { ...space.degrees[0], delays: space.delays[0] };
  // Past the fourth degree, only the one that did best globally is worth its time.
  return space.degrees.filter(({ predictor }, i) => i < 4 || predictor === leader.predictor).map(
    (option) => {
      const own = globals.filter(({ predictor }) => predictor === option.predictor);
      return {
        ...option,
        delays: Math.min(leader.delays, own.length > 0 ? choose(own).delays : Infinity),
      };
    },
  );
}

/** On clean data, a few clusters cut the one-step error by this factor at least. */
const FEW = { clusters: 4, gain: 1.8 };

/** Tries a few clusters on the best basis that can have them. */
function* isNoisy(state: Search): Work<boolean> {
  const find = (
    { predictor, delays }: Omit<Choice, "clusters">,
    clusters: number,
  ): Trial | undefined =>
    state.trials.find((one) =>
      one.predictor === predictor && one.delays === delays && one.clusters === clusters
    );
  const globals = state.allowed.toSorted((a, b) => a.score - b.score);
  for (const global of globals) {
    if ((yield* state.attempt({ ...global, clusters: FEW.clusters })) === undefined) continue;
    return geometricMean(global.oneStepScores) <
      FEW.gain * geometricMean(find(global, FEW.clusters)!.oneStepScores);
  }
  return false;
}

/** Mixtures at the delays that suited the global models, and then the best at other delays. */
function* tryMixtures(state: Search, simplest: Choice): Work<void> {
  const { space } = state;
  const mixtures = space.clusters.filter((clusters) => clusters > 1);
  for (const basis of basesFor(state)) {
    yield* state.climb(mixtures, (clusters) => state.attempt({ ...basis, clusters }));
  }
  yield* state.attempt(simplest);
  if (state.allowed.length === 0) return;
  const { degree, predictor, clusters } = lowestError(state.allowed);
  yield* state.climb(
    space.delays,
    (delays) => state.attempt({ degree, predictor, clusters, delays }),
  );
}

export interface SearchResult {
  /** The choice, and then simpler settings to fall back on. */
  readonly choices: readonly Choice[];
  /** The best single operator of degree 1, if any was tried. */
  readonly linear?: Choice;
  readonly candidates: readonly Candidate[];
}

export function* search(space: SearchSpace, settings: Settings, pool: Pool): Work<SearchResult> {
  const simplest = { ...space.degrees[0], delays: space.delays[0], clusters: space.clusters[0] };
  const isBrief = space.isRefinedNext && space.clusters.length > 1;
  let state = new Search(space, settings, pool, isBrief ? BRIEF_ROWS : MOST_ROWS);
  if (state.rowCount < FEWEST_ROWS) return { choices: [simplest], candidates: [] };
  yield* portion(tryGlobals(state), 0, 0.4);
  if (!isBrief || !(yield* portion(isNoisy(state), 0.4, 0.45))) {
    if (isBrief && state.rowCount >= 0.99 * BRIEF_ROWS) {
      state = new Search(space, settings, pool, MOST_ROWS);
      yield* portion(tryGlobals(state), 0.45, 0.7);
    }
    yield* portion(tryMixtures(state, simplest), 0.7, 1);
  }
  if (state.allowed.length === 0) return { choices: [simplest], candidates: [] };
  const { trials } = state;
  const choice = choose(state.allowed);
  const candidates = trials.map((trial) => {
    const { delays, degree, clusters, score, oneStep, freeRun } = trial;
    return { delays, degree, clusters, score, oneStep, freeRun, chosen: trial === choice };
  });
  const fewest = state.allowed.filter(({ clusters }) => clusters === simplest.clusters);
  const simpler = [fewest, fewest.filter(({ predictor }) => predictor === simplest.predictor)];
  const linear = trials.filter(({ degree, clusters }) => degree === 1 && clusters === 1);
  return {
    choices: [...new Set([choice, ...simpler.filter(({ length }) => length > 0).map(choose)])],
    linear: linear.length > 0 ? lowestError(linear) : undefined,
    candidates,
  };
}
