// The linear models that a search tries first. They settle the structure, and others grow from
// them.

import { LAGS } from "../../estimators/lags.ts";
import { beats, ranked, smallestEqual } from "../../estimators/validation/comparison.ts";
import { COMPARISON, SCORING } from "../../estimators/validation/policy.ts";
import { isDriven } from "../../estimators/validation/series.ts";
import { log } from "../../numerics/elementary.ts";
import type { Work } from "../../support/work.ts";
import { type Explorer, type MemberTrial, networkOf } from "./explorer.ts";
import { LINEAR, RIVAL_STRUCTURE, STEPS } from "./policy.ts";
import type { Start } from "./trial_fit.ts";

export function startOf(trial: MemberTrial): Start {
  const { size, integrating, drifts } = networkOf(trial).structure;
  return { order: size, integrating, drifts };
}

function longestDeadTime({ folds }: MemberTrial): number {
  return Math.max(0, ...folds.flatMap(({ network }) => network.structure.deadTimes));
}

function deadTimesOf({ folds }: MemberTrial): string {
  return `${folds.map(({ network }) => network.structure.deadTimes)}`;
}

/**
 * Fits each start to single steps, and then a stable copy of it to free runs. One whose forecasts
 * run away also gets a stable copy for single steps, which shows whether its instability is real.
 */
function* tryStarts(
  explorer: Explorer,
  starts: readonly Start[],
  parent?: MemberTrial,
): Work<MemberTrial[]> {
  const { oneStep, freeRun } = LINEAR;
  const stepping = yield* explorer.enter(
    starts.map((start) => explorer.propose(parent, { ...oneStep, start, isStable: false })),
  );
  const { board } = explorer;
  const limitsHorizon = (trial: MemberTrial): boolean =>
    trial.reach < Infinity && board.horizon < Infinity &&
    trial.score < SCORING.contending * explorer.trials[0].score;
  const stable = yield* explorer.enter(stepping.flatMap((trial) => [
    explorer.propose(trial, {
      horizon: Math.max(
        freeRun.horizon,
        parent && startOf(trial).order <= LINEAR.mostSlowOrder ? parent.spec.horizon : 0,
      ),
      ridge: Math.min(freeRun.ridge, parent?.spec.ridge ?? Infinity),
      isStable: true,
    }),
    ...limitsHorizon(trial) ? [explorer.propose(trial, { ...oneStep, isStable: true })] : [],
  ]));
  return ranked([...stepping, ...stable]);
}

/** Trains a model on longer runs and with less ridge, for as long as that helps. */
function* lengthen(explorer: Explorer, first: MemberTrial): Work<MemberTrial> {
  const { lengthening, cheapShare } = LINEAR;
  let best = first;
  let last = first;
  let hasMissed = false;
  do {
    const horizon = Math.max(STEPS.horizon * last.spec.horizon, lengthening.leastHorizon);
    const ridge = Math.max(lengthening.leastRidge, last.spec.ridge / STEPS.ridge);
    const [longer] = yield* explorer.enter([explorer.propose(last, { horizon, ridge })]);
    if (!longer) break;
    const isMiss = !beats(longer, best);
    const isCostly = longer.work > cheapShare * explorer.settings.depth;
    last = longer;
    [best] = ranked([best, longer]);
    if (isMiss && (hasMissed || isCostly)) break;
    hasMissed ||= isMiss;
  } while (last.spec.horizon < explorer.longest);
  return best;
}

/**
 * The scan has seen a dead time in the training rows, and the held-out ones may have no step to
 * show it. So it stays unless a rival beats it. If it stays, trials with others are withdrawn.
 */
function settleDeadTimes(
  explorer: Explorer,
  holder: MemberTrial,
  rival?: MemberTrial,
): MemberTrial {
  if (rival && beats(rival, holder, COMPARISON.forLarger)) return rival;
  explorer.withdraw((trial) => deadTimesOf(trial) !== deadTimesOf(holder));
  return holder;
}

/**
 * At a low order, with and without dead times. An angle that goes all the way round must integrate.
 */
function* tryFirst(explorer: Explorer): Work<MemberTrial | undefined> {
  const { series, firstOrder, order = firstOrder, delays } = explorer.settings;
  const start = { order, integrating: series.rotating, drifts: false };
  const scanned = yield* tryStarts(explorer, [{
    ...start,
    scans: delays === undefined && isDriven(series),
  }]);
  const isLate = scanned.some((trial) => longestDeadTime(trial) > 0);
  if (scanned.length === 0) return;
  const [prompt] = yield* tryStarts(explorer, isLate ? [start] : []);
  return yield* lengthen(explorer, settleDeadTimes(explorer, scanned[0], prompt));
}

/**
 * Integrators or drifts, in place of some of a plain model's states and beside them. They go to
 * every output, and then only to those that they helped.
 */
function* tryIntegrating(
  explorer: Explorer,
  plain: MemberTrial,
  drifts: boolean,
): Work<MemberTrial[]> {
  const { board, settings: { series: { columns, rotating }, order: fixed, mostOrder } } = explorer;
  const { order: base } = startOf(plain);
  const startsWith = (chosen: readonly number[]): Start[] => {
    const integrating = [...columns.states.keys()].filter((j) =>
      chosen.includes(j) || rotating.includes(j)
    );
    const added = integrating.length - rotating.length;
    // A plain model may need extra states just to imitate an integrator, so a low order is tried
    // too.
    const low = Math.min(base, integrating.length + columns.states.length);
    return [...new Set(fixed ? [fixed] : [low, base, base + added])]
      .filter((order) =>
        added > 0 && order >= integrating.length &&
        order <= (fixed ? LINEAR.orders.at(-1)! : mostOrder)
      )
      .map((order) => ({ order, integrating, drifts }));
  };
  const every = yield* tryStarts(explorer, startsWith([...columns.states.keys()]), plain);
  if (every.length === 0) return [];
  const [own, others] = [every[0], plain].map((trial) => board.errorsOf(trial, board.horizon));
  const helped = [...own.keys()].filter((j) => own[j] < others[j]);
  const some = yield* tryStarts(
    explorer,
    helped.length < own.length ? startsWith(helped) : [],
    plain,
  );
  const all = ranked([...every, ...some]);
  const isNear = all[0].score < RIVAL_STRUCTURE * plain.score;
  return isNear ? ranked([yield* lengthen(explorer, smallestEqual(all)!), ...all]) : all;
}

/** Raises the order of a structure for as long as that helps, and gives the best. */
function* tryOrders(explorer: Explorer, first: MemberTrial): Work<MemberTrial> {
  const start = startOf(first);
  const orders = LINEAR.orders.filter((order) =>
    order !== start.order && order >= start.integrating.length &&
    order <= explorer.settings.mostOrder
  );
  let best = first;
  while (orders.length > 0) {
    const tried = orders.splice(
      0,
      orders[0] >= LINEAR.leastTopOrder && explorer.board.splitCount > 1 ? 1 : 2,
    );
    const [leader] = yield* tryStarts(explorer, tried.map((order) => ({ ...start, order })), first);
    const isGaining = leader && beats(leader, best, COMPARISON.forLarger);
    best = smallestEqual([best, leader ?? best])!;
    const isHigh = tried.at(-1)! >= Math.max(LINEAR.leastTopOrder, 2 * start.order);
    if (!isGaining && (isHigh || explorer.spent > LINEAR.share)) break;
  }
  return best;
}

/** A low order may have taken a slow rise for a dead time, and noise may have moved one. */
function* tryDeadTimes(explorer: Explorer, best: MemberTrial): Work<MemberTrial> {
  const longest = longestDeadTime(best);
  const shifts = new Set(longest > 0 ? [-longest, -1, 1] : []);
  const starts = [...shifts].map((shift) => ({ ...startOf(best), shift }));
  const rivals = yield* tryStarts(explorer, starts, best);
  // A smooth plant's first response lies below the noise, and the scan takes that for a dead time.
  // Each state beyond the second can hide one step so.
  const prompter = rivals.find((trial) =>
    longestDeadTime(trial) < longest &&
    longest - longestDeadTime(trial) <= startOf(best).order - 2 &&
    log(trial.score / best.score) < LAGS.tie / best.rows
  );
  return settleDeadTimes(explorer, prompter ?? best, rivals[0]);
}

/** Gives the best model of each structure. The plain one is first, unless another beats it. */
export function* exploreLinear(explorer: Explorer): Work<MemberTrial[]> {
  const first = yield* tryFirst(explorer);
  if (!first) return [];
  const ordered = explorer.settings.order === undefined ? yield* tryOrders(explorer, first) : first;
  const timed = yield* tryDeadTimes(explorer, ordered);
  const best = timed === first ? first : yield* lengthen(explorer, timed);

  const low = explorer.linear.filter((trial) =>
    startOf(trial).order <= Math.max(LINEAR.mostPlainOrder, startOf(first).order)
  );
  // Those of low order have been withdrawn if a high one changed the dead times.
  const plain =
    smallestEqual(low.length > 0 ? low : yield* tryStarts(explorer, [startOf(first)], best)) ??
      best;
  const integrators = yield* tryIntegrating(explorer, plain, false);
  // Without inputs, a drift is the same as an integrator.
  const mayDrift = isDriven(explorer.settings.series) &&
    integrators.some(({ score }) => score < RIVAL_STRUCTURE * plain.score);
  const drifts = mayDrift ? yield* tryIntegrating(explorer, plain, true) : [];
  // A drift claims to go on for ever, which rows within the record cannot check. So it must explain
  // as much as any other model does, and more than a plain one of its size or of an order that was
  // fixed.
  const [leader] = explorer.trials;
  const drift = drifts.find((trial) =>
    !beats(leader, trial, COMPARISON.forLarger) &&
    (trial.size < plain.size && explorer.settings.order === undefined ||
      beats(trial, plain, COMPARISON.forLarger))
  );
  if (!drift) explorer.withdraw((trial) => startOf(trial).drifts);
  const others = ranked([...integrators.slice(0, 1), ...drift ? [drift] : []]);
  return others.length > 0 && beats(others[0], best) ? [...others, best] : [best, ...others];
}

/** Equal for trials with the same integrators and drifts. */
export function structureOf(trial: MemberTrial): string {
  return `${startOf(trial).integrating} ${startOf(trial).drifts}`;
}
