// The pieces of the search that any thread can do, and estimates of what they cost.

import { featureCount } from "../../../model/refined/features.ts";
import { parameterCountOf } from "../../../model/refined/state_space.ts";
import type { Job } from "../../../support/pool.ts";
import { isAmple, isDriven, totalLength } from "../../held_out/series.ts";
import type { GateStart } from "../starts/gates.ts";
import { type Form, grow, isLinear } from "../starts/growth.ts";
import { linearStart } from "../starts/linear_start.ts";
import { type Structure, tapsOf } from "../starts/structure.ts";
import {
  judged,
  type Learner,
  type Lesson,
  retuned,
  type Schedule,
  train,
  type Trained,
} from "../training/train.ts";

export const linearJob: Job<{ structure: Structure; lesson: Lesson }, Trained | undefined> = {
  name: "linear start",
  run: ({ structure, lesson }) => linearStart(structure, lesson),
};

export interface Training {
  readonly start: Learner;
  readonly lesson: Lesson;
  readonly form: Form;
  readonly gateStart: GateStart;
  readonly schedule: Schedule;
}

/** New parameters have no curvature to go by yet. */
const FRESH_DAMPING = 1e-5;

export const trainingJob: Job<Training, Trained[]> = {
  name: "training",
  *run({ start, lesson, form, gateStart, schedule }) {
    const dynamics = grow(start.dynamics, form, lesson, { gateStart, seed: schedule.seed });
    const grew = parameterCountOf(dynamics.space) > parameterCountOf(start.dynamics.space);
    const checkpoints = yield* train(
      { ...start, dynamics, damping: Math.max(start.damping, grew ? FRESH_DAMPING : 0) },
      lesson,
      schedule,
    );
    if (isDriven(lesson.series)) return checkpoints;
    // Without inputs, a run is no better than its start, so no form is ranked with a poor filter.
    const tuned = [...checkpoints.slice(0, -1), ...retuned(checkpoints.at(-1)!, lesson)];
    // A linear start may be the one-step fit, which training would spoil. But it has seen the
    // held-out rows, and that flatters it where they are few.
    const keepsStart = isLinear(form) &&
      isAmple(lesson.series, dynamics.space.corrections[0].global.length);
    return keepsStart ? [...tuned, judged(start, lesson)] : tuned;
  },
};

export const tuningJob: Job<{ learner: Learner; lesson: Lesson }, Trained[]> = {
  name: "tuning",
  *run({ learner, lesson }) {
    yield 0;
    return retuned(learner, lesson);
  },
};

export interface Size {
  readonly states: number;
  readonly outputs: number;
  readonly parameters: number;
}

export function sizeOf(
  structure: Structure,
  { degree, clusters, hidden, readsInputs }: Form,
  { series, dictionary }: Pick<Lesson, "series" | "dictionary">,
): Size {
  const outputs = series.columns.states.length;
  const states = structure.order * outputs;
  const own = 1 + states - structure.integrating.length + 2 * series.rotating.length;
  const width = own + tapsOf(structure, series).length;
  const reach = readsInputs ? width : own;
  const features = featureCount(width, { reach, degree }, dictionary);
  const rank = hidden || outputs;
  const gated = clusters > 1 ? clusters * reach * (rank + 1) : 0;
  return {
    states,
    outputs,
    parameters: rank * features + gated + (hidden > 0 ? states * (width + rank) : 0),
  };
}

/**
 * The work of one training, in multiply-adds of the kernels. Plain loops count for more, and the
 * constants are rough: they only have to rank choices, and to be the same on every machine.
 */
export function workOf(
  { states, outputs, parameters }: Size,
  { horizons, iterations, rows }: Pick<Schedule, "horizons" | "iterations" | "rows">,
  { training }: Pick<Lesson, "training">,
): number {
  const perRow = 3000 + 60 * states ** 2 +
    parameters * (40 + outputs * parameters / 2 + (states + outputs) ** 2);
  return horizons.reduce((sum, horizon) => {
    const perStart = states * parameters * (parameters / 2 + 10 * states) / horizon;
    return sum +
      iterations * (Math.min(rows, totalLength(training)) * (perRow + perStart) + parameters ** 3);
  }, 0);
}
