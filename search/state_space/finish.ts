// From a committee of state-space trials to the one model that is saved.

import { describeStateSpace } from "../../estimators/state_space/describe.ts";
import { filteredRunner } from "../../estimators/state_space/with_filter.ts";
import { ranked } from "../../estimators/validation/comparison.ts";
import { calibrationOf, savedSteps } from "../../estimators/validation/one_step.ts";
import { SCORING, SPLITS } from "../../estimators/validation/policy.ts";
import type { SquaredErrors } from "../../estimators/validation/referee.ts";
import { totalLength } from "../../estimators/validation/series.ts";
import type { Layout } from "../../model/layout.ts";
import { log } from "../../numerics/elementary.ts";
import type { Work } from "../../support/work.ts";
import type { Board } from "../board.ts";
import { type Committee, trimmingOf } from "../committee.ts";
import type { Finished } from "../family.ts";
import type { Trial } from "../trial.ts";
import { committeeRunner } from "./committee_runner.ts";
import type { DistillingSettings } from "./distil.ts";
import { isLinearTrial, type MemberTrial, type SearchSettings } from "./explorer.ts";
import { DISTILLING } from "./policy.ts";
import { rivalsOf } from "./rivals.ts";
import { networkSetting } from "./setting.ts";
import { type Student, studentJob } from "./student.ts";

function distillingSettingsOf(
  { members }: Committee<MemberTrial>,
  board: Board,
  search: SearchSettings,
): DistillingSettings {
  const trained = Math.max(...members.map(({ member }) => member.spec.horizon));
  const [{ member: first }] = members;
  const isRetraining = members.length === 1 && (board.splitCount === 1 || isLinearTrial(first));
  const keepsRecipe = isRetraining && !isLinearTrial(first);
  return {
    ...search,
    isRetraining,
    trimmed: trimmingOf(members),
    horizon: keepsRecipe
      ? trained
      : Math.max(2, Math.min(board.horizon, Math.max(trained, DISTILLING.leastHorizon))),
    predictable: board.horizon,
    ridge: keepsRecipe ? first.spec.ridge : DISTILLING.ridge,
    // Where runs lose track in the end, a few windows stray far, and would outweigh all the others.
    isRobust: board.horizon < Infinity && !isRetraining ||
      members.reduce((sum, { member, weight }) => sum + (member.spec.isRobust ? weight : 0), 0) >
        0.5,
    isStable: board.horizon === Infinity,
    iterations: DISTILLING.iterations,
    allowance: DISTILLING.share * search.depth,
    mayGrow: search.clusters === undefined && !search.responsibility,
  };
}

/**
 * Every other student has robust weights, since a few wild windows can mislead one that has not.
 * Measured: without any, one fit in fifty had 25 times its committee's error.
 */
function* bestStudent(
  { members }: Committee<MemberTrial>,
  first: DistillingSettings,
  { board: { pool, referee, horizon }, count }: { board: Board; count: number },
): Work<Student> {
  const { splits, rows } = referee;
  const teachers = members.flatMap(({ member, weight }) =>
    member.folds.map(({ network }) => ({ network, weight }))
  );
  const second = {
    ...first,
    isRobust: true,
    // Training on may fit the error of a start, where a short record holds few long windows.
    isRetraining: first.isRetraining && teachers.length === 1,
  };
  const tasks = Array.from(
    { length: count },
    (_, place) => ({ teachers, settings: place % 2 === 0 ? first : second, place, splits }),
  );
  const students = (yield* pool.map(studentJob, tasks)).map((student) => ({
    ...student,
    scores: referee.scores(referee.squares(student.errors), horizon),
    rows,
  }));
  return ranked(students)[0];
}

/**
 * The log-likelihood of the held-out free runs' errors as normal noise: for each ancestor of a
 * trial, from its linear start on, and last for the `final` errors.
 */
function historyOf(trial: Trial, final: SquaredErrors, { referee }: Board): number[] {
  const { stretches, stateMoments: { deviations } } = referee.series;
  const stages = [final];
  for (let stage = trial.parent; stage; stage = stage.parent) stages.unshift(stage.squares);
  return stages.map((squares) =>
    referee.byState(squares, SPLITS.usualRun).reduce((sum, error, j) => {
      const variance = (error / deviations[j]) ** 2 + SCORING.exact ** 2;
      return sum - totalLength(stretches) / 2 * log(2 * Math.PI * Math.E * variance);
    }, 0)
  );
}

export function* finish(
  committee: Committee<MemberTrial>,
  { board, trials, search: planned, layout }: {
    board: Board;
    trials: readonly MemberTrial[];
    search: SearchSettings;
    layout: Layout;
  },
): Work<Finished> {
  const { members } = committee;
  const { referee } = board;
  // A search that was cut short is finished with work in proportion to what it had time for.
  const done = trials.reduce((sum, { work }) => sum + work, 0);
  const search = board.isCutShort
    ? { ...planned, depth: Math.min(planned.depth, done), students: 1 }
    : planned;
  const { series, dictionary } = search;
  const settings = distillingSettingsOf(committee, board, search);
  const student = yield* bestStudent(committee, settings, { board, count: search.students });
  const setting = networkSetting(student.network, settings.ridge, search);
  const { delays } = setting;
  const folds = referee.splits.map((_, k) =>
    committeeRunner(
      members.map(({ member, weight }) => ({ ...member.folds[k], weight })),
      settings,
    )
  );
  const steps = savedSteps(filteredRunner(student, series, dictionary), folds, referee);
  const data = {
    ...describeStateSpace(student, {
      series,
      warmUp: referee.warmUp,
      dictionary,
      layout: { ...layout, delays },
    }),
    calibration: calibrationOf(steps, layout.states.length),
    history: historyOf(members[0].member, referee.blendedSquares(members), board),
    rivals: rivalsOf(members.map(({ member }) => member), series, delays),
  };
  return { data, setting, folds, steps };
}
