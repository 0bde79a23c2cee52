// From the chosen trial to the dynamics that are saved.

import { type Dynamics, regressorCount } from "../../model/refined/state_space.ts";
import { toRows } from "../../numerics/linear/matrix.ts";
import type { Work } from "../../support/work.ts";
import { sizeOf, workOf } from "./search/jobs.ts";
import { budgetOf, lessonOf, type Problem, wholeSplit } from "./search/problem.ts";
import { scoreOf, type Trial } from "./search/trials.ts";
import { isLinear } from "./starts/growth.ts";
import { growthOf, linearMap, stabilised } from "./starts/stability.ts";
import { averaged } from "./training/averaging.ts";
import { bestOf, judged, type Lesson, train, type Trained } from "./training/train.ts";

/** The last training may do this share of the search's work again. */
const POLISH = { share: 0.2, iterations: 12 };

/**
 * An unstable linear model is the plant's nature if its error is within this factor of the best.
 */
const TELLING = 3;

/** Trains on as many of all the rows as the work allows. */
function* polished(trial: Trial, problem: Problem, lesson: Lesson): Work<Trained> {
  const start = bestOf(trial.members.map((member) => judged(member, lesson)));
  // An integrator adds up a bias too small for shorter windows to show.
  const schedule = {
    horizons: trial.structure.integrating.length > 0
      ? [1, 4, 16].map((factor) => factor * start.horizon)
      : [start.horizon],
    iterations: POLISH.iterations,
    rows: 10_000,
  };
  const work = workOf(sizeOf(trial.structure, trial.form, problem), schedule, {
    training: [{ origin: 0, start: 0, end: schedule.rows }],
  });
  const rows = Math.min(
    200_000,
    schedule.rows * Math.max(1, POLISH.share * budgetOf(problem) / work),
  );
  return bestOf([
    start,
    ...yield* train(start, lesson, { ...schedule, rows, ridge: trial.ridge, seed: problem.seed }),
  ]);
}

/**
 * Moves what makes A unstable into the corrections, which fade. Within the data, nothing changes.
 */
function withStableBase({ space, observer }: Dynamics): Dynamics {
  const base = Float64Array.from(
    stabilised(space, toRows(space.base, regressorCount(space))).flat(),
  );
  if (base.every((entry, at) => entry === space.base[at])) return { space, observer };
  const corrections = space.corrections.map((one) => ({
    ...one,
    linear: base.map((entry, at) => space.base[at] - entry + (one.linear[at] ?? 0)),
  }));
  return { space: { ...space, base, corrections }, observer };
}

export function* finish(trial: Trial, problem: Problem): Work<Dynamics> {
  const { form, members, root } = trial;
  const lesson = lessonOf(problem, wholeSplit(problem), trial.structure);
  const { dynamics } = members.length > 1 && form.hidden === 0 && !isLinear(form)
    ? bestOf(
      members.map((first) =>
        judged(averaged([first, ...members.filter((other) => other !== first)]), lesson)
      ),
    )
    : yield* polished(trial, problem, lesson);
  const { space, observer } = dynamics;
  if (isLinear(form)) {
    return {
      observer,
      space: { ...space, base: Float64Array.from(linearMap(space).flat()), corrections: [] },
    };
  }
  const doubles = growthOf(space, linearMap(root.dynamics.space)) ** Math.max(64, root.horizon) > 2;
  return doubles && root.verdict.score < TELLING * scoreOf(trial)
    ? dynamics
    : withStableBase(dynamics);
}
