// From a committee of state-space trials to the one model that is saved.

import type { SearchBoard } from "../../estimators/search/board.ts";
import type { Committee } from "../../estimators/search/committee.ts";
import { COMPARISON, DISTILLING } from "../../estimators/search/policy.ts";
import { committeeRunner, type Teacher } from "../../estimators/state_space/committee_runner.ts";
import { describeStateSpace } from "../../estimators/state_space/describe.ts";
import type { Course } from "../../estimators/state_space/distil.ts";
import {
  type Brief,
  isLinearTrial,
  type MemberTrial,
} from "../../estimators/state_space/search/explorer.ts";
import { type Student, studentJob } from "../../estimators/state_space/student.ts";
import { beats, ranked, type Scored } from "../../estimators/validation/comparison.ts";
import { calibrationOf, savedSteps } from "../../estimators/validation/one_step.ts";
import type { Layout } from "../../model/layout.ts";
import type { FittedPredictor } from "../../model/operators/fitted_predictor.ts";
import { filterRunner } from "../../model/state_space/filter_runner.ts";
import { portion, type Work } from "../../support/work.ts";
import { figuresOf, historyOf, networkSetting } from "./candidates.ts";
import type { Finalist, Finished } from "./finalists.ts";

export interface Setting {
  readonly board: SearchBoard;
  readonly brief: Brief;
  readonly layout: Layout;
  readonly predictor: FittedPredictor;
}

function courseOf({ members }: Committee<MemberTrial>, { board, brief }: Setting): Course {
  const trained = Math.max(...members.map(({ member }) => member.spec.horizon));
  const [{ member: first }] = members;
  const isRetraining = members.length === 1 && (board.splitCount === 1 || isLinearTrial(first));
  const keepsRecipe = isRetraining && !isLinearTrial(first);
  return {
    ...brief,
    isRetraining,
    horizon: keepsRecipe
      ? trained
      : Math.max(2, Math.min(board.horizon, Math.max(trained, DISTILLING.leastHorizon))),
    ridge: keepsRecipe ? first.spec.ridge : DISTILLING.ridge,
    // Where runs lose track in the end, a few windows stray far, and would outweigh all the others.
    isRobust: board.horizon < Infinity && !isRetraining ||
      members.reduce((sum, { member, weight }) => sum + (member.spec.isRobust ? weight : 0), 0) >
        0.5,
    isStable: board.horizon === Infinity,
    iterations: DISTILLING.iterations,
    allowance: DISTILLING.share * brief.depth,
    mayGrow: brief.clusters === undefined && !brief.responsibility,
  };
}

/** Describes a student, and measures its single steps. */
function finished(
  { network, dynamics }: Student,
  committee: Committee<MemberTrial>,
  course: Course,
  { board, brief, layout, predictor }: Setting,
): Finished {
  const { series, dictionary } = course;
  const { referee } = board;
  const [{ member: leader }] = committee.members;
  const setting = networkSetting(network, course.ridge, brief);
  const described = describeStateSpace(dynamics, {
    series,
    warmUp: referee.warmUp,
    dictionary,
    layout: { ...layout, delays: setting.delays },
  });

  const folds = referee.splits.map((_, k) =>
    committeeRunner(
      committee.members.map(({ member, weight }) => ({ ...member.folds[k], weight })),
      series,
      dictionary,
    )
  );
  const filter = filterRunner(dynamics, { ...series.columns, delays: setting.delays }, dictionary);
  const steps = savedSteps(filter, folds, referee);
  const calibration = calibrationOf(steps, layout.states.length);
  const tally = referee.blendedTally(committee.members);
  return {
    data: { ...described, calibration, history: historyOf(leader, tally, board), candidates: [] },
    predictor,
    folds,
    steps,
    candidate: { ...setting, ...figuresOf({ ...leader, tally }, board) },
  };
}

function* studentsOf(
  teachers: readonly Teacher[],
  courses: readonly Course[],
  { board }: Setting,
  firstPlace: number = 0,
): Work<(Student & Scored)[]> {
  const { pool, referee, horizon } = board;
  const tasks = courses.map((course, k) => ({
    teachers,
    course,
    place: firstPlace + k,
    splits: referee.splits,
    predictable: horizon,
  }));
  return (yield* pool.map(studentJob, tasks)).map((student) => ({
    ...student,
    scores: referee.scores(referee.tally(student.errors), horizon),
    rows: referee.rows,
  }));
}

export function committeeFinalist(committee: Committee<MemberTrial>, setting: Setting): Finalist {
  const { members } = committee;
  const course = courseOf(committee, setting);
  const teachers = members.flatMap(({ member, weight }) =>
    member.folds.map(({ network }) => ({ network, weight }))
  );
  return {
    trial: members.length === 1 ? members[0].member : undefined,
    *finish() {
      const courses = Array<Course>(Math.min(teachers.length, setting.brief.students)).fill(course);
      // Training on may fit the error of a start, where a short record holds few long windows.
      if (course.isRetraining && teachers.length > 1) {
        courses.splice(1, 1, { ...course, isRetraining: false });
      }
      let [best] = ranked(yield* studentsOf(teachers, courses, setting));
      // One that is far behind even on rows that it has seen was misled by a few wild windows. If
      // its weights were robust already, other teachers may be better starts.
      if (beats(committee, best, COMPARISON.forMixture)) {
        const robust = courses.map((one) => ({ ...one, isRobust: true }));
        const again = studentsOf(teachers, robust, setting, course.isRobust ? courses.length : 0);
        const [other] = ranked(yield* portion(again, 1, 1));
        if (beats(other, best, COMPARISON.forMixture)) best = other;
      }
      return finished(best, committee, course, setting);
    },
  };
}
