// Which state-space models to try: linear ones, and then many different nonlinear ones, each drawn
// afresh or changed from a good one.

import { formOf, powersOf } from "../../estimators/state_space/network.ts";
import type { Growth } from "../../estimators/state_space/starts/growth.ts";
import { pow } from "../../numerics/elementary.ts";
import type { Work } from "../../support/work.ts";
import type { Board } from "../board.ts";
import {
  Explorer,
  isLinearTrial,
  type MemberProposal,
  type MemberTrial,
  networkOf,
  type SearchSettings,
} from "./explorer.ts";
import { exploreLinear, startOf, structureOf } from "./linear.ts";
import { EXPLORING, RIVAL_STRUCTURE, STEPS, type TermKind } from "./policy.ts";
import type { Recipe } from "./trial_fit.ts";

/** Terms of a given kind, or of a random one, as far as the user's settings allow. */
function drawGrowth(explorer: Explorer, parent: MemberTrial, given?: TermKind): Growth {
  const { random, settings: { degree, clusters, delays, dictionary, responsibility } } = explorer;
  const network = networkOf(parent);
  const { length: present } = powersOf(network);
  const kinds = Object.values(EXPLORING.kinds);
  const kind = given ? EXPLORING.kinds[given] : kinds[random.choose(kinds.map(({ odds }) => odds))];
  const count = explorer.pick(EXPLORING.termCounts) +
    (present > 0 ? Math.floor(present * EXPLORING.growth) : EXPLORING.firstTerms);
  const top = dictionary
    ? 1
    : degree ?? Math.max(kind.degree, clusters === 1 ? 2 + Math.round(random.uniform()) : 1);
  const pairs = clusters === undefined
    ? (kind.degree > 1 && top > 1 ? 0 : count)
    : clusters - formOf(network).clusters;
  const products = top > 1 ? Math.max(count - pairs, top - 1) : 0;
  // Without delays, the state is what is measured.
  const ofOutputs = responsibility || delays === 0 ? 0 : Math.round(pairs * kind.ofOutputs);
  return {
    dynamics: [
      ...Array<number>(pairs - ofOutputs).fill(0),
      ...Array.from({ length: products }, (_, k) => top - 1 - k % (top - 1)),
    ],
    readout: Array<number>(ofOutputs).fill(0),
    readsInputs: given !== undefined || random.uniform() < EXPLORING.inputShare,
    isClustered: responsibility !== undefined || random.uniform() < EXPLORING.clusteredShare,
    addsDictionary: dictionary !== undefined,
  };
}

/** It is trained only somewhat beyond the steps that the plant can be predicted for. */
function proposeNonlinear(
  explorer: Explorer,
  parent: MemberTrial,
  changes: Partial<Recipe> & Pick<Recipe, "horizon">,
): MemberProposal {
  const horizon = Math.min(
    changes.horizon,
    explorer.pick(EXPLORING.beyondHorizon) * explorer.board.horizon,
  );
  return explorer.propose(parent, { ...EXPLORING.training, ...changes, horizon });
}

/** Terms for a linear model. Half of the time, it is trained as some good nonlinear one was. */
function drawFresh(explorer: Explorer, parent: MemberTrial): MemberProposal {
  const { nonlinear: others, random } = explorer;
  const like = (): Recipe | undefined =>
    others.length > 0 && random.uniform() < EXPLORING.imitatingShare
      ? explorer.favour(others, EXPLORING.halfRank).spec
      : undefined;
  return proposeNonlinear(explorer, parent, {
    growth: drawGrowth(explorer, parent),
    horizon: like()?.horizon ??
      explorer.pick([...EXPLORING.horizons, explorer.linear[0].spec.horizon]),
    isRobust: like()?.isRobust ?? random.uniform() < EXPLORING.robustShare,
    ridge: like()?.ridge ?? explorer.pick(EXPLORING.ridges),
  });
}

function drawChange(explorer: Explorer, parent: MemberTrial): MemberProposal {
  const { random, settings } = explorer;
  const step = (odds: readonly number[]): number => random.choose(odds) - 1;
  const horizon = parent.spec.horizon * pow(STEPS.horizon, step(EXPLORING.horizonOdds));
  const ridge = parent.spec.ridge * pow(STEPS.ridge, step(EXPLORING.ridgeOdds));
  if (isLinearTrial(parent)) {
    return random.uniform() < EXPLORING.linearChangeShare
      ? explorer.propose(parent, { horizon, ridge })
      : drawFresh(explorer, parent);
  }
  const room = settings.order === undefined && !settings.dictionary
    ? Math.max(0, settings.mostOrder - startOf(parent).order)
    : 0;
  return proposeNonlinear(explorer, parent, {
    states: Math.min(room, random.choose(EXPLORING.stateOdds)),
    growth: random.uniform() < EXPLORING.growingShare ? drawGrowth(explorer, parent) : undefined,
    isRobust: Boolean(parent.spec.isRobust) !== random.uniform() < EXPLORING.robustShare / 2,
    horizon,
    ridge,
  });
}

/** The linear trials with a trial's integrators and drifts, the best first. */
function linearLike(explorer: Explorer, trial: MemberTrial): MemberTrial[] {
  return explorer.linear.filter((one) => structureOf(one) === structureOf(trial));
}

/**
 * The same few for every seed, and one for each structure that came near. They are in two batches,
 * since a quick fit may stop after one.
 */
function openings(
  explorer: Explorer,
  [best, ...others]: readonly MemberTrial[],
): MemberProposal[][] {
  const alike = linearLike(explorer, best);
  const outputs = explorer.settings.series.columns.states.length;
  const fixed = EXPLORING.openings.map(({ order, kind, ...recipe }) => {
    const distance = (trial: MemberTrial): number =>
      Math.abs(startOf(trial).order - (order + outputs - 1));
    const [parent] = alike.toSorted((a, b) => distance(a) - distance(b));
    return proposeNonlinear(explorer, parent, {
      ...recipe,
      growth: drawGrowth(explorer, parent, kind),
    });
  });
  const near = others.filter(({ score }) => score < RIVAL_STRUCTURE * best.score);
  const [own, ...rivals] = [best, ...near]
    .map((parent) =>
      proposeNonlinear(explorer, parent, {
        ridge: 1,
        horizon: parent.spec.horizon,
        growth: drawGrowth(explorer, parent, "both"),
      })
    );
  const later = fixed.splice(EXPLORING.batch - 1);
  return [[...fixed, own], [...later, ...rivals]];
}

/**
 * Those that the next change may start from. An integrator or a drift that leads by luck would get
 * every change, and so keep its lead. So half of the changes go to models without one, as long as
 * those score nearly as well.
 */
function parentsFor(explorer: Explorer, place: number): MemberTrial[] {
  const { trials, settings: { series } } = explorer;
  const plain = trials.filter((trial) =>
    startOf(trial).integrating.length === series.rotating.length
  );
  const isNear = plain[0]?.score < RIVAL_STRUCTURE * trials[0].score;
  return isNear && place % 2 === 0 ? plain : trials;
}

/**
 * The leading nonlinear trials without their terms. Otherwise the terms would get the credit for a
 * horizon or a ridge that no linear model was given. Measured: the plants had 3% more error without
 * these.
 */
function controls(explorer: Explorer): MemberProposal[] {
  return explorer.nonlinear.slice(0, EXPLORING.batch).map((trial) => {
    const { horizon, ridge, isRobust } = trial.spec;
    const alike = linearLike(explorer, trial);
    const parent = alike.find((one) => startOf(one).order === startOf(trial).order) ?? alike[0];
    return explorer.propose(parent, { horizon, ridge, isRobust });
  });
}

function drawBatch(explorer: Explorer): MemberProposal[] {
  const { batch, freshShare: { first, last }, halfRank, linearHalfRank } = EXPLORING;
  return Array.from(
    { length: batch },
    (_, place) =>
      explorer.random.uniform() < first + (last - first) * explorer.spent
        ? drawFresh(explorer, explorer.favour(explorer.linear, linearHalfRank))
        : drawChange(explorer, explorer.favour(parentsFor(explorer, place), halfRank)),
  );
}

/** Gives the trials that are in the running. */
export function* exploreStateSpaces(board: Board, settings: SearchSettings): Work<MemberTrial[]> {
  const { degree, clusters, leastBatches } = settings;
  const explorer = new Explorer(board, settings);
  const structures = yield* exploreLinear(explorer);
  if (structures.length === 0 || (degree === 1 && clusters === 1)) return explorer.trials;

  const batches = openings(explorer, structures);
  for (let k = 0; k < leastBatches || explorer.spent < 1; k++) {
    const entered = yield* explorer.enter(batches[k] ?? drawBatch(explorer));
    // Where terms have not gained after so many tries, the plant is as good as linear.
    const isLinear = k + 1 >= EXPLORING.provingBatches && isLinearTrial(explorer.trials[0]);
    if (entered.length === 0 || isLinear) break;
  }
  yield* explorer.enter(controls(explorer));
  return explorer.trials;
}
