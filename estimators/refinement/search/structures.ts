// The first round: linear models, which settle dead times and integrators, and rule out some
// orders.

import { canonical } from "../../../support/canonical.ts";
import type { Pool } from "../../../support/pool.ts";
import { portion, type Work } from "../../../support/work.ts";
import { pooledError } from "../../held_out/judge.ts";
import { isDriven, lengthOf, type Series, totalLength } from "../../held_out/series.ts";
import { scanDeadTimes } from "../starts/lags.ts";
import { linearMap, polesOf } from "../starts/stability.ts";
import { delaysOf, type Structure } from "../starts/structure.ts";
import type { Lesson, Trained } from "../training/train.ts";
import { linearJob } from "./jobs.ts";

export interface LinearModel {
  readonly structure: Structure;
  readonly trained: Trained;
  readonly handicap: number;
  /**
   * Whether the plant moves by itself in a way that it does not follow, as in chaos. It is then a
   * poor start for a nonlinear model.
   */
  readonly isLost?: boolean;
}

/** What may be chosen. */
export interface StructureSpace {
  readonly orders: readonly number[];
  /** A guess for each input. */
  readonly deadTimes: readonly number[];
  /** No structure needs more. */
  readonly mostDelays: number;
}

const ORDERS = [1, 2, 3, 4, 6, 8];
export const MOST_ORDER: number = ORDERS.at(-1)!;
export const MOST_STATES = 32;
const USUAL_STATES = 12;
const ROWS_PER_REGRESSOR = 12;

/** A dead time must cut the error by this factor. An integrator may raise it by as much. */
const CLEAR = 1.15;
/** Below this factor, the structure without it stays in the race. */
const DECISIVE = 1.5;
const MOST_SHIFTS = 3;
const MOST_INTEGRATORS = 6;

/**
 * A model whose slowest motion fades by fewer e-foldings than this in a whole record is an
 * integrator in all but name. Its level can then stand in for time, and fit one record without
 * being a cause. So models that use the level must be much better.
 */
const MOST_FORGETTING = 4;
const LEVEL_HANDICAP = 2;
const FOLLOWS = 0.25;

/** With `delays` given, that is the whole structure. */
export function structureSpace(series: Series, delays: number | "auto"): StructureSpace {
  const { states, inputs } = series.columns;
  const none = inputs.map(() => 0);
  if (delays !== "auto") return { orders: [delays + 1], deadTimes: none, mostDelays: delays };
  const rows = totalLength(series.stretches);
  const orders = ORDERS.filter((order) =>
    order === 1 || (order * states.length <= USUAL_STATES &&
      ROWS_PER_REGRESSOR * order * (states.length + inputs.length) <= rows &&
      4 * order * series.stretches.length <= rows)
  );
  // At order 1, a slow response would pass for a dead time.
  const deadTimes = scanDeadTimes(series, {
    order: Math.min(3, orders.at(-1)!),
    deadTimes: none,
    integrating: series.rotating,
  });
  const longest = Math.max(0, ...deadTimes);
  return {
    orders,
    deadTimes,
    mostDelays: Math.max(orders.at(-1)! - 1, longest > 0 ? longest + MOST_SHIFTS + 4 : 0),
  };
}

class LinearRound {
  readonly #known = new Map<string, LinearModel | undefined>();

  constructor(readonly lesson: Lesson, readonly pool: Pool) {}

  /** The models that could be fitted, in order. */
  *fit(structures: readonly Structure[]): Work<LinearModel[]> {
    const fresh = [...new Map(structures.map((one) => [canonical(one), one]))].filter(([key]) =>
      !this.#known.has(key)
    );
    const share = (count: number): number => 1 - Math.exp(-count / 8);
    const results = yield* portion(
      this.pool.map(
        linearJob,
        fresh.map(([, structure]) => ({
          structure,
          lesson: { ...this.lesson, delays: delaysOf(structure) },
        })),
      ),
      share(this.#known.size),
      share(this.#known.size + fresh.length),
    );
    fresh.forEach(([key, structure], k) =>
      this.#known.set(key, results[k] && { structure, trained: results[k], handicap: 1 })
    );
    return structures.flatMap((one) => this.#known.get(canonical(one)) ?? []);
  }
}

const errorOf = (model?: LinearModel): number => model?.trained.verdict.score ?? Infinity;

/** From this error on, a model's runs are little better than the mean. */
const LOST = 0.5;

function missOf({ trained }: LinearModel, { columns }: Series): number {
  return pooledError(trained.verdict.runs, columns.states.length);
}

function bestOf(models: readonly LinearModel[]): LinearModel {
  return models.reduce((a, b) => errorOf(b) < 0.98 * errorOf(a) ? b : a);
}

/** Moves each dead time by a step at a time, while that helps. */
function* shiftDeadTimes(round: LinearRound, start: LinearModel): Work<LinearModel> {
  let best = start;
  for (let shifts = 0; shifts < MOST_SHIFTS; shifts++) {
    const { structure } = best;
    const neighbours = structure.deadTimes.flatMap((steps, input) =>
      steps === 0 ? [] : [-1, 1].map((shift) => ({
        ...structure,
        deadTimes: structure.deadTimes.with(input, steps + shift),
      }))
    );
    best = bestOf([best, ...yield* round.fit(neighbours)]);
    if (best.structure === structure) break;
  }
  return best;
}

/** The best of the models with dead times, if it is clearly better than `prompt`. */
function* findDeadTimes(
  round: LinearRound,
  plain: readonly Structure[],
  guess: readonly number[],
  prompt: LinearModel,
): Work<LinearModel | undefined> {
  if (!guess.some(Boolean)) return;
  // The scan had more taps than these orders, and may have spent some before the dead time.
  const late = yield* round.fit(
    plain.map((one) => ({
      ...one,
      deadTimes: guess.map((steps) => steps && steps + Number(one.order === 1)),
    })),
  );
  const best = late.length > 0 ? yield* shiftDeadTimes(round, bestOf(late)) : undefined;
  return CLEAR * errorOf(best) < errorOf(prompt) ? best : undefined;
}

/** The states that do about as well as integrators, the rotating ones included. */
function* findIntegrators(round: LinearRound, leader: LinearModel): Work<number[]> {
  const { columns, rotating } = round.lesson.series;
  const sorted = (outputs: number[]): number[] => [...new Set(outputs)].sort((a, b) => a - b);
  const outputs = [...columns.states.keys()].filter((j) => !rotating.includes(j)).slice(
    0,
    MOST_INTEGRATORS,
  );
  const summing = yield* round.fit(
    outputs.map((j) => ({ ...leader.structure, integrating: sorted([...rotating, j]) })),
  );
  const slack = integratesInAllButName(leader, round.lesson.series) ? LEVEL_HANDICAP : CLEAR;
  return sorted(
    summing.filter((one) => errorOf(one) < slack * errorOf(leader)).flatMap(({ structure }) =>
      structure.integrating
    ),
  );
}

/** Whether a linear model that follows the data has a pole that cannot be told from 1. */
function integratesInAllButName(
  { trained: { dynamics: { space }, verdict } }: LinearModel,
  { stretches }: Series,
): boolean {
  const longest = stretches.reduce((most, one) => Math.max(most, lengthOf(one)), 0);
  return verdict.score < FOLLOWS &&
    polesOf(space, linearMap(space)).some(({ re, im }) =>
      Math.hypot(re - 1, im) * longest < MOST_FORGETTING
    );
}

/** The linear models that are worth making nonlinear. */
export function* findStructures(
  space: StructureSpace,
  lesson: Lesson,
  pool: Pool,
): Work<LinearModel[]> {
  const { columns, rotating } = lesson.series;
  const round = new LinearRound(lesson, pool);
  const plain = space.orders.slice(0, 2).map((order) => ({
    order,
    deadTimes: columns.inputs.map(() => 0),
    integrating: rotating,
  }));
  const fitted = yield* round.fit(plain);
  if (fitted.length === 0) return [];
  const prompt = bestOf(fitted);
  const leader = (yield* findDeadTimes(round, plain, space.deadTimes, prompt)) ?? prompt;
  const isAutonomous = !isDriven(lesson.series);
  // A free rotor's speed looks like an integrator, since the angle's changes repeat it.
  const integrating = isAutonomous && (rotating.length > 0 || missOf(leader, lesson.series) > LOST)
    ? rotating
    : yield* findIntegrators(round, leader);

  // A higher order has input taps to spare, and spends some before the dead time.
  const atOrder = (order: number): Structure => ({
    order,
    integrating: rotating,
    deadTimes: leader.structure.deadTimes.map((steps) =>
      Math.max(0, steps - Math.max(0, Math.ceil((order - leader.structure.order) / 2)))
    ),
  });
  const structures = space.orders.map(atOrder).filter((one) => delaysOf(one) <= space.mostDelays);
  const sums = integrating.length > rotating.length;
  const models = yield* round.fit([
    ...structures,
    ...sums ? structures.slice(0, 3).map((one) => ({ ...one, integrating })) : [],
    ...leader !== prompt && errorOf(prompt) < DECISIVE * errorOf(leader) ? [prompt.structure] : [],
  ]);
  const doubtsLevels = sums && integratesInAllButName(leader, lesson.series);
  const isChaotic = models.every((one) => missOf(one, lesson.series) > FOLLOWS);
  return models.map((one) => ({
    ...one,
    handicap: doubtsLevels && one.structure.integrating.length === rotating.length
      ? LEVEL_HANDICAP
      : 1,
    isLost: isAutonomous && (isChaotic || missOf(one, lesson.series) > LOST),
  }));
}
