// The state-space models as a family: when they are tried, and how much is spent on them.

import { degreesOf } from "../../estimators/predictors/edmd.ts";
import { cw } from "../../estimators/responsibilities/cw.ts";
import { MAX_ORDER, type Request } from "../../estimators/settings.ts";
import { TRAINING } from "../../estimators/state_space/policy.ts";
import { beats, ranked } from "../../estimators/validation/comparison.ts";
import { COMPARISON } from "../../estimators/validation/policy.ts";
import { isDriven, type Series, totalLength } from "../../estimators/validation/series.ts";
import { heldOutBlocks } from "../../estimators/validation/splits.ts";
import { pow } from "../../numerics/elementary.ts";
import { OptionError } from "../../support/validate.ts";
import type { Board } from "../board.ts";
import type { Family, FamilySearch, Problem } from "../family.ts";
import { isRunning } from "../fit_data.ts";
import { isRecording } from "../../trajectories/chains.ts";
import { CLEAN } from "../policy.ts";
import type { Traits } from "../choice.ts";
import type { Trial } from "../trial.ts";
import { exploreStateSpaces } from "./explore.ts";
import {
  isAllowed,
  isLinearTrial,
  type MemberTrial,
  networkOf,
  type SearchSettings,
} from "./explorer.ts";
import { finish } from "./finish.ts";
import { structureOf } from "./linear.ts";
import { EFFORT, LINEAR } from "./policy.ts";
import { networkSetting } from "./setting.ts";
import { studentJob } from "./student.ts";
import { type Member, type Recipe, stateSpaceFitter } from "./trial_fit.ts";

const FEWEST_ROWS = 40;
export const MOST_HIDDEN_STATES = 32;

/** Why the data or the predictor can have no state-space model, if so. */
function obstacle(
  series: Series,
  { predictor, delays, order }: Request,
): string | undefined {
  if (degreesOf(predictor)[0].degree === undefined && !predictor.dictionary) {
    return `the predictor "${predictor.name}" has no dictionary of functions to train. Build it with dictionaryEdmd, or give it a dictionary member`;
  }
  if (!isRunning(series)) {
    return "free runs need trajectories, and this data has separate transitions or episodes of under 5 rows";
  }
  const rows = totalLength(series.stretches);
  if (rows < FEWEST_ROWS) {
    return `expected at least ${FEWEST_ROWS} rows to train and judge free runs, found ${rows}`;
  }
  const isGiven = typeof order === "number";
  const states = series.columns.states.length *
    (typeof delays === "number" && !isGiven ? delays + 1 : 1);
  if (states > MOST_HIDDEN_STATES) {
    return `expected at most ${MOST_HIDDEN_STATES} states with their delays, found ${states}. Use fewer delays, or rank`;
  }
  if (isGiven && order < series.rotating.length) {
    return `expected an order of at least ${series.rotating.length}, for the angles that go all the way round, found ${order}`;
  }
}

/**
 * The highest order at which a linear trial takes at most so much work. However few rows it is
 * given, it needs a few steps, and each costs the cube of its parameters.
 */
function affordableOrder(series: Series, work: number): number {
  const { states, inputs } = series.columns;
  const steps = heldOutBlocks(series).length * (TRAINING.leastIterations + 1);
  const workAt = (order: number): number =>
    steps * (1 + TRAINING.leastValuesPerParameter / 2) *
    pow(order * (order + 2 * states.length + inputs.length + 2), 3);
  let order = Math.max(2, series.rotating.length);
  while (order < MAX_ORDER && workAt(order + 1) <= work) order++;
  return order;
}

function searchSettingsOf({ data, series, request }: Problem): SearchSettings {
  const { predictor, responsibility, clusters, order, effort, seed } = request;
  const degrees = degreesOf(predictor);
  const given = isRecording(data) ? request.delays : 0;
  const delays = given === "auto" ? undefined : given;
  const width = series.columns.states.length;
  const values = totalLength(series.stretches) * Math.sqrt(width);
  const usual = EFFORT.work * pow(Math.min(values, EFFORT.mostValues) / 1000, EFFORT.growth);
  const { factor, ...counts } = EFFORT.levels[effort];
  const firstOrder = Math.min(
    Math.max(2, width),
    affordableOrder(series, LINEAR.leastWorkShare.first * usual),
  );
  const isWide = firstOrder < width;
  return {
    firstOrder,
    mostOrder: Math.min(
      LINEAR.orders.at(-1)!,
      affordableOrder(series, LINEAR.leastWorkShare.most * usual),
    ),
    series,
    seed,
    delays,
    order: typeof order === "number"
      ? order
      : delays === undefined
      ? undefined
      : Math.min(MAX_ORDER, width * (delays + 1)),
    degree: degrees.length > 1 ? undefined : degrees[0].degree,
    clusters: clusters === "auto" ? undefined : clusters,
    dictionary: predictor.dictionary,
    responsibility: responsibility.weigh === cw().weigh ? undefined : responsibility,
    ...counts,
    ...isWide && { leastBatches: 1, students: 1 },
    budget: factor * usual,
    depth: Math.sqrt(Math.min(1, factor)) * usual,
  };
}

/**
 * Without inputs or noise there is nothing to average, and training has only single precision. And
 * a model that cannot afford to hold all the states will not catch up with one that needs them all.
 */
function isOutdone(
  board: Board,
  earlier: readonly (Trial & Traits)[],
  { series, firstOrder }: SearchSettings,
): boolean {
  if (isDriven(series)) return false;
  const { deviations } = series.stateMoments;
  const isExact = (trial: Trial): boolean =>
    board.errorsOf(trial, 1).every((error, j) => error < CLEAN * deviations[j]);
  if (earlier.some(isExact)) return true;
  const all = ranked(earlier);
  const linear = all.find(({ isLinear }) => isLinear);
  return firstOrder < series.columns.states.length && linear !== undefined &&
    beats(all[0], linear, COMPARISON.forFarBetter);
}

function plan(problem: Problem): FamilySearch<MemberTrial> | undefined {
  const { request, series, embeddings: { layout } } = problem;
  const reason = obstacle(series, request);
  if (request.refine === true && reason) throw new OptionError(["refine"], reason);
  if (request.refine === false || reason) return;
  const settings = searchSettingsOf(problem);
  return {
    cost: 5,
    distils: true,
    isOrderFixed: settings.order !== undefined,
    *explore(board, earlier) {
      const isSkipped = request.refine !== true && isOutdone(board, earlier, settings);
      return isSkipped ? [] : yield* exploreStateSpaces(board, settings);
    },
    isAllowed: (trial) => isAllowed(trial, settings),
    traitsOf(trial) {
      const isLinear = isLinearTrial(trial);
      return { isLinear, tier: isLinear ? 0 : 1, structure: structureOf(trial) };
    },
    settingOf: (trial) => networkSetting(networkOf(trial), trial.spec.ridge, settings),
    finish: (chosen, board, trials) => finish(chosen, { board, trials, search: settings, layout }),
  };
}

export const stateSpaceFamily: Family<Recipe, Member> = {
  ...stateSpaceFitter,
  jobs: [studentJob],
  plan,
  edges({ refinement }, { delays = "auto", order = "auto" }) {
    const isTop = refinement?.size === LINEAR.orders.at(-1) && delays === "auto" &&
      order === "auto";
    return isTop ? [{ limit: "its highest order", option: "order", value: MAX_ORDER }] : [];
  },
};
