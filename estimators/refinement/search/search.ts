// Grows models from linear starts, always where the most gain is expected, until the work is spent.

import { canonical } from "../../../support/canonical.ts";
import type { Pool } from "../../../support/pool.ts";
import { portion, type Work } from "../../../support/work.ts";
import { memoryOf } from "../../held_out/judge.ts";
import { isDriven } from "../../held_out/series.ts";
import type { Form } from "../starts/growth.ts";
import type { Trained } from "../training/train.ts";
import { type Training, trainingJob, tuningJob } from "./jobs.ts";
import { EXPECTED, movesFrom } from "./moves.ts";
import { openingPlans } from "./openings.ts";
import { canCarry, parametersOf, type Plan, planMove } from "./plan.ts";
import { budgetOf, EFFORTS, lessonOf, type Problem, wholeSplit } from "./problem.ts";
import { findStructures, type LinearModel } from "./structures.ts";
import {
  beats,
  commonBest,
  earlyErrorOf,
  lowest,
  scoreOf,
  scoresOf,
  type Trial,
} from "./trials.ts";

/**
 * The folds of a delay form are averaged in the end, which gains about this much. Hidden ones
 * cannot be.
 */
const UNAVERAGED = 1.4;
/**
 * Held-out rows lie within the data, so they cannot show that a higher polynomial runs away sooner
 * beyond it. Each degree above a cubic must gain this much.
 */
const STEEP = { degree: 3, handicap: 1.05 };

/**
 * More training is expected to keep its pace for so many iterations, and to leave this share or
 * more.
 */
const DESCENT = { iterations: 8, least: 0.4 };

/** No growth makes up for being this many times worse than the rival. */
const HOPELESS = 20;

function handicapOf({ degree = 0, hidden }: Form, { splits }: Problem): number {
  const unaveraged = hidden > 0 && splits.length > 1 ? UNAVERAGED : 1;
  return unaveraged * STEEP.handicap ** Math.max(0, degree - STEEP.degree);
}

/** A filter shows most in a run's first steps. */
function filterError(members: readonly Trained[]): number {
  return scoreOf({ members }) * earlyErrorOf({ members }) ** 0.25;
}

class Search {
  readonly trials: Trial[] = [];
  readonly budget: number;
  spent = 0;
  readonly #tried = new Map<Trial | LinearModel["trained"], Set<string>>();
  readonly #origins = new Map<Trained, LinearModel>();
  readonly #expected = { ...EXPECTED };

  constructor(readonly problem: Problem, readonly pool: Pool) {
    this.budget = budgetOf(problem);
  }

  #attemptsOf({ gateStart, parent, origin }: Plan): Set<string> {
    const key = gateStart || !parent ? origin.trained : parent;
    return this.#tried.get(key) ?? this.#tried.set(key, new Set()).get(key)!;
  }

  static #keyOf({ form, ridge, gateStart }: Plan): string {
    return canonical([form, ridge.toPrecision(3), gateStart ?? ""]);
  }

  *run(plans: readonly Plan[]): Work<void> {
    const { splits } = this.problem;
    const trainings = plans.flatMap((
      { origin, start, parent, form, gateStart, schedule },
      number,
    ) =>
      splits.map((split, k): Training => ({
        start: start ?? (parent && !gateStart ? parent.members[k] : origin.trained),
        lesson: lessonOf(this.problem, split, origin.structure),
        form,
        gateStart: gateStart ?? "k-means",
        schedule: { ...schedule, seed: 1000 * schedule.seed + this.trials.length + number },
      }))
    );
    const share = (): number => Math.min(1, this.spent / this.budget);
    const from = share();
    for (const { work } of plans) this.spent += work;
    const results = yield* portion(this.pool.map(trainingJob, trainings), from, share());
    for (const plan of plans) {
      const { origin: { structure, trained: root }, form, ridge, parent, kind } = plan;
      const members = commonBest(results.splice(0, splits.length));
      const trial = {
        structure,
        root,
        handicap: plan.origin.handicap * handicapOf(form, this.problem),
        form,
        ridge,
        members,
        size: parametersOf(this.problem, structure, form),
        parent: plan.gateStart ? undefined : parent,
      };
      this.trials.push(trial);
      this.#origins.set(root, plan.origin);
      this.#attemptsOf(plan).add(Search.#keyOf(plan));
      if (parent) {
        this.#expected[kind] = Math.sqrt(
          this.#expected[kind] * Math.min(1.1, scoreOf(trial) / scoreOf(parent)),
        );
      }
    }
  }

  /** Gives a trial the filter that suits it best. */
  *tune(trial: Trial): Work<Trial> {
    const learners = this.problem.splits.map((split, k) => ({
      learner: trial.members[k],
      lesson: lessonOf(this.problem, split, trial.structure),
    }));
    const share = Math.min(1, this.spent / this.budget);
    const tuned = {
      ...trial,
      members: commonBest(
        yield* portion(this.pool.map(tuningJob, learners), share, share),
        filterError,
      ),
    };
    this.#tried.set(tuned, this.#tried.get(trial) ?? new Set());
    return this.trials[this.trials.indexOf(trial)] = tuned;
  }

  /**
   * Whether the held-out error follows a training cost that still falls. With few rows that is
   * overfitting, and an integrator's error is a drift that the windows hardly show.
   */
  #followsCost({ origin: { structure } }: Plan): boolean {
    return this.problem.splits.length === 1 && structure.integrating.length === 0;
  }

  /** The error that a move is expected to leave. */
  #promiseOf(plan: Plan): number {
    const { parent, kind } = plan;
    const pace = this.#followsCost(plan) ? parent!.members[0].pace ?? 0 : 0;
    const descent = Math.max(DESCENT.least, Math.exp(-DESCENT.iterations * pace));
    const isDescending = kind === "more training" && pace > 0;
    return scoreOf(parent!) * Math.min(this.#expected[kind], isDescending ? descent : Infinity);
  }

  /** The affordable moves that promise most for their work, and are not alike. */
  promising(count: number): Plan[] {
    const priced = (plan: Plan): number =>
      this.#promiseOf(plan) * Math.exp(plan.work / this.budget);
    const open = this.trials.flatMap((trial) =>
      movesFrom(trial, this.problem.limits)
        .filter(({ form }) => canCarry(this.problem, trial.structure, form))
        .map((move) => planMove(this.problem, move, this.#origins.get(trial.root)!, trial))
    ).filter((plan) => !this.#attemptsOf(plan).has(Search.#keyOf(plan))).sort((a, b) =>
      priced(a) - priced(b)
    );
    const plans: Plan[] = [];
    let left = this.budget - this.spent;
    for (const plan of open) {
      if (plans.length === count) break;
      if (plan.work > left || this.#promiseOf(plan) > scoreOf(lowest(this.trials))) continue;
      const isAlike = ({ kind, origin }: Plan): boolean =>
        kind === plan.kind && (origin === plan.origin || !this.#followsCost(plan));
      if (plans.some(isAlike)) continue;
      plans.push(plan);
      left -= plan.work;
    }
    return plans;
  }
}

/**
 * Makes the first trials. Without inputs, more rows of several states seldom tell more than fewer
 * did, so the order is raised only while that helps.
 */
function* open(search: Search, linear: readonly LinearModel[]): Work<void> {
  const { series } = search.problem;
  const { least, byOrigin } = openingPlans(search.problem, linear);
  if (isDriven(series) || series.columns.states.length === 1) {
    return yield* search.run([...least, ...byOrigin.flat()]);
  }
  yield* search.run([...least, ...byOrigin[0] ?? []]);
  for (const plans of byOrigin.slice(1)) {
    const record = lowest(search.trials);
    yield* search.run(plans);
    const isHigher = plans[0].origin.structure.order > byOrigin[0][0].origin.structure.order;
    if (isHigher && !beats(scoresOf(lowest(search.trials)), scoresOf(record))) return;
  }
}

function leavesOnlyNoise({ members }: Trial, { series, effort }: Problem): boolean {
  const memory = memoryOf(
    members.flatMap(({ verdict }) => verdict.runs),
    series.columns.states.length,
  );
  return !(Math.abs(memory) > EFFORTS[effort].memory);
}

/** Every trial that was made. There are none if no linear model could be fitted. */
export function* searchRefinements(problem: Problem, pool: Pool): Work<Trial[]> {
  const { series, splits, structures, effort } = problem;
  // The folds share one linear model, and so its coordinates. Each trains it again on its own rows.
  const shared = splits.length > 1 ? wholeSplit(problem) : splits[0];
  const linear = yield* portion(
    findStructures(structures, { series, ...shared, delays: 0 }, pool),
    0,
    0.15,
  );
  if (linear.length === 0) return [];

  const search = new Search(problem, pool);
  yield* portion(open(search, linear), 0.15, 1);
  const mayImprove = (trial: Trial): boolean =>
    scoreOf(trial) < HOPELESS * problem.rival && !leavesOnlyNoise(trial, problem);
  let record = yield* portion(search.tune(lowest(search.trials)), 0.15, 1);
  let idle = 0;
  while (idle < EFFORTS[effort].patience && mayImprove(record)) {
    const plans = search.promising(2);
    if (plans.length === 0) break;
    yield* portion(search.run(plans), 0.15, 1);
    idle += plans.length;
    if (!beats(scoresOf(lowest(search.trials)), scoresOf(record))) continue;
    record = yield* portion(search.tune(lowest(search.trials)), 0.15, 1);
    idle = 0;
  }
  return search.trials;
}
