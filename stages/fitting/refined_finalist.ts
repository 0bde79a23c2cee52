// From a committee of state-space trials to the one model that is saved.

import type { SearchBoard } from "../../estimators/search/board.ts";
import type { Committee } from "../../estimators/search/committee.ts";
import { DISTILLING } from "../../estimators/search/policy.ts";
import { committeeRunner } from "../../estimators/state_space/committee_runner.ts";
import { describeStateSpace } from "../../estimators/state_space/describe.ts";
import { type Course, distil, retrain } from "../../estimators/state_space/distil.ts";
import { withFading } from "../../estimators/state_space/fading.ts";
import type { Network } from "../../estimators/state_space/network.ts";
import { fitObserver } from "../../estimators/state_space/noise/observer.ts";
import { withBestOpening } from "../../estimators/state_space/noise/opening.ts";
import { pathOf } from "../../estimators/state_space/path.ts";
import { savedSpace } from "../../estimators/state_space/saved_space.ts";
import type { Brief, MemberTrial } from "../../estimators/state_space/search/explorer.ts";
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

function courseOf(
  { members }: Committee<MemberTrial>,
  isSingle: boolean,
  { board, brief }: Setting,
): Course {
  const trained = Math.max(...members.map(({ member }) => member.spec.horizon));
  const [{ member: { spec } }] = members;
  return {
    ...brief,
    horizon: isSingle
      ? trained
      : Math.max(2, Math.min(board.horizon, Math.max(trained, DISTILLING.leastHorizon))),
    ridge: isSingle ? spec.ridge : DISTILLING.ridge,
    isRobust: !isSingle || Boolean(spec.isRobust),
    isStable: board.horizon === Infinity,
    rows: DISTILLING.measuredRows,
    iterations: DISTILLING.iterations,
    allowance: DISTILLING.share * brief.depth,
    mayGrow: brief.clusters === undefined && !brief.responsibility,
  };
}

/** Gives a network its noise model and its fading, and describes it. */
function* finished(
  network: Network,
  committee: Committee<MemberTrial>,
  course: Course,
  { board, brief, layout, predictor }: Setting,
): Work<Finished> {
  const { series, dictionary } = course;
  const { referee, horizon } = board;
  const [{ member: leader }] = committee.members;
  const path = pathOf(network, series, course);
  const space = withFading(savedSpace(network, series), path, { series, horizon, dictionary });
  const observer = yield* fitObserver({ network, space, path }, series, dictionary);
  const dynamics = withBestOpening({ space, observer }, network, course);
  const setting = networkSetting(network, course.ridge, brief);
  const described = describeStateSpace(dynamics, {
    series,
    path,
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
  const tally = referee.tally(committee.errors);
  return {
    data: { ...described, calibration, history: historyOf(leader, tally, board), candidates: [] },
    predictor,
    folds,
    steps,
    candidate: { ...setting, ...figuresOf({ ...leader, tally }, board) },
  };
}

export function committeeFinalist(committee: Committee<MemberTrial>, setting: Setting): Finalist {
  const { members } = committee;
  const isSingle = members.length === 1 && setting.board.splitCount === 1;
  const course = courseOf(committee, isSingle, setting);
  const teachers = members.flatMap(({ member, weight }) =>
    member.folds.map(({ network }) => ({ network, weight }))
  );
  return {
    trial: members.length === 1 ? members[0].member : undefined,
    *finish() {
      const network = yield* portion(
        isSingle ? retrain(teachers[0].network, course) : distil(teachers, course),
        0,
        0.7,
      );

      return yield* portion(finished(network, committee, course, setting), 0.7, 1);
    },
  };
}
