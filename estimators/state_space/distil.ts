// One network that forecasts as a whole committee does, so that linearisation, export and control
// see one ordinary model.

import { randomStream } from "../../numerics/statistics/random.ts";
import { portion, type Work } from "../../support/work.ts";
import { DISTILLING } from "../search/policy.ts";
import { type Series, totalLength } from "../validation/series.ts";
import type { Teacher } from "./committee_runner.ts";
import { lessonsOf } from "./lessons.ts";
import { isLinear, type Network } from "./network.ts";
import { balanced, grown } from "./starts/growth.ts";
import { trackOf } from "./training/track.ts";
import { affordableRows, train, type TrainingOptions } from "./training/train.ts";
import { chooseWindows, cutWindow, type Window } from "./training/windows.ts";

export interface Course extends TrainingOptions {
  readonly series: Series;
  /** The steps of the free runs to train on. */
  readonly horizon: number;
  /** If given, the model starts from just so many past rows. */
  readonly delays?: number;
  /** Whether terms may be added. */
  readonly mayGrow: boolean;
  /** If set, a teacher is only trained on, with the rows that it was not shown. */
  readonly isRetraining: boolean;
  readonly seed: number;
}

/** It starts as the teacher that is `place` places from the nearest to the committee. */
export function* distil(
  teachers: readonly Teacher[],
  course: Course,
  place: number,
): Work<Network> {
  const { series, horizon, dictionary } = course;
  const { lessonRows, measuredRows } = DISTILLING;
  const wanted = lessonRows + Math.min(measuredRows, totalLength(series.stretches));
  const share = Math.min(1, affordableRows(teachers[0].network, course) / wanted);
  const random = randomStream(course.seed, `distilling ${place}`);
  const { lessons, distances } = yield* portion(
    lessonsOf(teachers, { ...course, rows: share * lessonRows }, random),
    0,
    0.2,
  );
  // A linear teacher may be the nearest, and yet have none of the states that the terms need.
  const bent = [...teachers.keys()].filter((k) => !isLinear(teachers[k].network));
  const nearest = (bent.length > 0 ? bent : [...teachers.keys()]).toSorted((a, b) =>
    distances[a] - distances[b]
  );
  let student = teachers[nearest[place % nearest.length]].network;
  const windows: Window[] = [
    ...(course.isRetraining ? [] : lessons).map(({ signals, place }) =>
      cutWindow(student, { ...series, ...signals }, place)
    ),
    ...chooseWindows(student, series, { horizon, rows: share * measuredRows, random }),
  ];
  const track = trackOf(student, windows, dictionary);
  student = balanced(student, track);
  if (bent.length > 0 && course.mayGrow && !course.isRetraining) {
    const pairs = (count: number): number[] => Array<number>(count).fill(0);
    const readsOut = teachers.some(({ network }) => network.readout.powers.length > 0);
    const growth = {
      dynamics: pairs(DISTILLING.terms),
      readout: pairs(readsOut ? DISTILLING.terms / 2 : 0),
      readsInputs: true,
    };
    student = grown(student, growth, { track, random });
  }
  return (yield* portion(train(student, windows, course), 0.2, 1)).network;
}
