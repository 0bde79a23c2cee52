// From the chosen trial to the dynamics that are saved.

import { type Dynamics, regressorCount } from "../../model/refined/state_space.ts";
import { toRows } from "../../numerics/linear/matrix.ts";
import type { Work } from "../../support/work.ts";
import { isDriven } from "../held_out/series.ts";
import { sizeOf, workOf } from "./search/jobs.ts";
import { budgetOf, isAveraged, lessonOf, type Problem, wholeSplit } from "./search/problem.ts";
import { scoreOf, type Trial } from "./search/trials.ts";
import { isLinear } from "./starts/growth.ts";
import { growthOf, linearMap, stabilised } from "./starts/stability.ts";
import { averaged } from "./training/averaging.ts";
import { strongestRidge } from "./training/shrinkage.ts";
import { bestOf, judged, type Lesson, train, type Trained } from "./training/train.ts";

/** The last training may do this share of the search's work again. */
const POLISH = { share: 0.2, iterations: 12 };

/**
 * An unstable linear model is the plant's nature if its error is within this factor of the best.
 */
const TELLING = 3;

/** An integrator, or a free motion's phase, adds up a bias too small for short windows to show. */
const LONGER = [1, 4, 16];

/** A stronger ridge may raise the score by this factor, since luck flatters the search's winner. */
const FLATTERY = 1.1;

/** Trains on as many of all the rows as the work allows. */
function* polished(trial: Trial, problem: Problem, lesson: Lesson): Work<Trained> {
  const { structure, form, ridge, members } = trial;
  const start = bestOf(members.map((member) => judged(member, lesson)));
  const { series } = problem;
  const factors = isDriven(series) && structure.integrating.length === 0 ? [1] : LONGER;
  const least = {
    horizons: factors.map((factor) => factor * start.horizon),
    iterations: isDriven(series) ? POLISH.iterations : POLISH.iterations / 2,
    rows: 10_000,
  };
  const work = workOf(sizeOf(structure, form, problem), least, {
    training: [{ origin: 0, start: 0, end: least.rows }],
  });
  const rows = Math.min(200_000, least.rows * Math.max(1, POLISH.share * budgetOf(problem) / work));
  const schedule = { ...least, rows, ridge, seed: problem.seed };
  // A ridge would bias a free motion's frequency, and no stronger input takes it out of the data.
  if (!isDriven(series) || isLinear(form)) {
    return bestOf([start, ...yield* train(start, lesson, schedule)], "steady");
  }
  const strongest = strongestRidge(start, lesson, { ...schedule, horizon: start.horizon });
  const shrunk = bestOf(yield* train(start, lesson, { ...schedule, ridge: strongest }));
  return shrunk.verdict.score < FLATTERY * start.verdict.score ? shrunk : start;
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
  const isBlend = members[0].dynamics.space.corrections.length > 1;
  const mayAverage = form.hidden === 0 && !isLinear(form);
  const { dynamics } = isBlend || (mayAverage && isAveraged(problem, trial.size))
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
