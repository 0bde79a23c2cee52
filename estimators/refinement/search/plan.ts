// How long, and on what, a move is trained.

import { errorsByState } from "../../held_out/judge.ts";
import { isDriven, lengthOf, type Series, totalLength } from "../../held_out/series.ts";
import { type Form, isLinear } from "../starts/growth.ts";
import { followingStart } from "../starts/linear_start.ts";
import type { Structure } from "../starts/structure.ts";
import type { Learner, Schedule } from "../training/train.ts";
import { sizeOf, workOf } from "./jobs.ts";
import type { Move } from "./moves.ts";
import { budgetOf, type Problem } from "./problem.ts";
import type { LinearModel } from "./structures.ts";
import type { Trial } from "./trials.ts";

const OPENING_ROWS = 4000;
const ROWS_PER_PARAMETER = { least: 4, usual: 25 };
const MOST_PARAMETERS = 1500;
/** Of the whole search's work. */
const FAIR_SHARE = { opening: 0.01, move: 0.03 };

/** A move, ready to be made. */
export interface Plan extends Move {
  readonly origin: LinearModel;
  readonly parent?: Trial;
  /** Where it starts, if not from its parent or its origin. */
  readonly start?: Learner;
  readonly schedule: Schedule;
  readonly work: number;
}

const LONGEST_HORIZON = 2048;

/** A start that is this many standard deviations off is still within reach of training. */
const REACHABLE = 0.2;

/**
 * As far as the linear model can follow the data. Longer windows would trap training in false
 * minima, and in much shorter ones the free starts would explain everything.
 */
function firstHorizon(
  { structure, trained: { verdict } }: LinearModel,
  series: Series,
): number {
  const follows = (steps: number): boolean =>
    Math.max(...errorsByState(verdict.runs, series.columns.states.length, steps)) < REACHABLE;
  let horizon = Math.max(isDriven(series) ? 32 : 8, 8 * structure.order);
  while (horizon < 128 && follows(2 * horizon)) horizon *= 2;
  return horizon;
}

export function parametersOf(problem: Problem, structure: Structure, form: Form): number {
  return sizeOf(structure, form, problem).parameters;
}

/** Whether the data can determine so many parameters. */
export function canCarry(problem: Problem, structure: Structure, form: Form): boolean {
  const { series, splits } = problem;
  const values = totalLength(splits[0].training) * series.columns.states.length;
  return parametersOf(problem, structure, form) <=
    Math.min(MOST_PARAMETERS, values / ROWS_PER_PARAMETER.least);
}

const chaoticStarts = new WeakMap<LinearModel, Learner | undefined>();

/** Every move from one origin shares it. */
function chaoticStart(series: Series, origin: LinearModel): Learner | undefined {
  if (!chaoticStarts.has(origin)) {
    chaoticStarts.set(origin, followingStart(series, origin.structure));
  }
  return chaoticStarts.get(origin);
}

export function planMove(problem: Problem, move: Move, origin: LinearModel, parent?: Trial): Plan {
  const { series, splits, seed } = problem;
  const size = sizeOf(origin.structure, move.form, problem);
  const isFresh = !parent || move.gateStart !== undefined;
  const isPlain = isLinear(move.form);
  const start = !isPlain && (isFresh || isLinear(parent.form)) && origin.isLost
    ? chaoticStart(series, origin)
    : undefined;
  const shortest = firstHorizon(origin, series);
  const longest = Math.min(
    LONGEST_HORIZON,
    splits[0].training.reduce((most, stretch) => Math.max(most, lengthOf(stretch)), 0),
  );
  const reached = parent?.members[0].horizon ?? shortest;
  // New freedom is first used on shorter windows, which have fewer false minima.
  const first = isFresh
    ? shortest
    : move.kind === "more training"
    ? reached
    : Math.max(shortest, reached / 4);
  const horizons = isPlain
    ? [origin.trained.horizon]
    : start
    ? [3 * origin.structure.order, shortest, 4 * shortest]
    : first >= longest
    ? [first]
    : [first, 4 * first];
  const least = {
    horizons,
    iterations: isPlain ? 8 : (parent ? 24 : 12) / Math.min(2, horizons.length),
    rows: Math.max(
      parent ? 1.5 * OPENING_ROWS : OPENING_ROWS,
      ROWS_PER_PARAMETER.usual * size.parameters / size.outputs,
      6 * horizons.at(-1)!,
    ),
    ridge: move.ridge,
    seed,
  };
  const workFor = (schedule: Schedule): number =>
    splits.reduce((sum, split) => sum + workOf(size, schedule, split), 0);
  // A small model of much data can afford more rows, and then more iterations.
  const spare = (schedule: Schedule): number =>
    isPlain
      ? 1
      : budgetOf(problem) * (parent ? FAIR_SHARE.move : FAIR_SHARE.opening) / workFor(schedule);
  const wider = { ...least, rows: least.rows * Math.min(Math.max(spare(least), 1), 4) };
  const schedule = {
    ...wider,
    iterations: least.iterations * Math.min(Math.max(Math.floor(spare(wider)), 1), 3),
  };
  const work = workFor(schedule);
  return { ...move, origin, parent, start, schedule, work };
}
