// From a committee to one model that is ready to be saved. Distilling has its own luck, so several
// students are made, and each is run as a user would run it.

import { filterRunner } from "../../model/state_space/filter_runner.ts";
import type { Dynamics } from "../../model/state_space/state_space.ts";
import { scopedWork } from "../../numerics/memory/scratch.ts";
import type { Job } from "../../support/pool.ts";
import { portion } from "../../support/work.ts";
import { joinedErrors, sheetOf } from "../validation/referee.ts";
import type { Split } from "../validation/splits.ts";
import type { Teacher } from "./committee_runner.ts";
import { type Course, distil } from "./distil.ts";
import { withFading } from "./fading.ts";
import type { Network } from "./network.ts";
import { fitObserver } from "./noise/observer.ts";
import { withBestOpening } from "./noise/opening.ts";
import { pathOf } from "./path.ts";
import { savedSpace } from "./saved_space.ts";

export interface StudentTask {
  readonly teachers: readonly Teacher[];
  readonly course: Course;
  /** It starts as the teacher that is this many places from the nearest to the committee. */
  readonly place: number;
  readonly splits: readonly Split[];
  /** How far ahead the plant can be predicted. */
  readonly predictable: number;
}

export interface Student {
  readonly network: Network;
  readonly dynamics: Dynamics;
  /** In the referee's runs, on rows that it has seen. */
  readonly errors: Float32Array;
}

export const studentJob: Job<StudentTask, Student> = {
  name: "student",
  run: scopedWork(function* ({ teachers, course, place, splits, predictable }) {
    const { series, dictionary } = course;
    const network = yield* portion(
      distil(teachers, course, place),
      0,
      0.7,
    );
    const path = pathOf(network, series, course);
    const space = withFading(savedSpace(network, series), path, {
      series,
      horizon: predictable,
      dictionary,
    });
    const observer = yield* portion(
      fitObserver({ network, space, path }, series, dictionary),
      0.7,
      1,
    );
    // A network's own start takes a few rows to settle, so it is no use from one state.
    const dynamics = course.delays === 0
      ? { space, observer }
      : withBestOpening({ space, observer }, network, course);
    const runner = filterRunner(dynamics, { ...series.columns, delays: 0 }, dictionary);
    const errors = joinedErrors(splits.map((split) => sheetOf(runner, series, split)));
    return { network, dynamics, errors };
  }),
};
