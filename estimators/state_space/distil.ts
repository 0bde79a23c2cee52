// One network that forecasts as a whole committee does, so that linearisation, export and control
// see one ordinary model.

import type { Signals } from "../../model/runner.ts";
import { type Random, randomStream } from "../../numerics/statistics/random.ts";
import { portion, type Work } from "../../support/work.ts";
import { DISTILLING } from "../search/policy.ts";
import { isDriven, lengthOf, type Series } from "../validation/series.ts";
import { committeeRunner, type Teacher } from "./committee_runner.ts";
import { isLinear, type Network } from "./network.ts";
import { balanced, grown } from "./starts/growth.ts";
import { trackOf } from "./training/track.ts";
import { train, type TrainingOptions } from "./training/train.ts";
import {
  chooseWindows,
  cutWindow,
  type Place,
  placeWindows,
  type Window,
} from "./training/windows.ts";

export interface Course extends TrainingOptions {
  readonly series: Series;
  /** The steps of the free runs to train on. */
  readonly horizon: number;
  /** The most measured rows to train on. */
  readonly rows: number;
  /** Whether terms may be added. */
  readonly mayGrow: boolean;
  readonly seed: number;
}

/** A window's rows as a record of their own, with `lead` rows before them for dead times. */
function excerpt(series: Series, place: Place, lead: number): { signals: Signals; place: Place } {
  const from = Math.max(place.origin, place.start - lead);
  const rowsOf = (key: keyof Signals): Float64Array =>
    series[key].slice(from * series.columns[key].length, place.end * series.columns[key].length);
  return {
    signals: { states: rowsOf("states"), inputs: rowsOf("inputs") },
    place: { ...place, origin: 0, start: place.start - from, end: place.end - from },
  };
}

/** Replaces the inputs from a row on by pieces from all over the record. */
function splice(inputs: Float64Array, first: number, series: Series, random: Random): void {
  const width = series.columns.inputs.length;
  const rows = inputs.length / width;
  for (let row = first; row < rows;) {
    const source = series.stretches[random.choose(series.stretches.map(lengthOf))];
    const length = Math.min(
      rows - row,
      lengthOf(source),
      Math.ceil(rows * (0.1 + 0.5 * random.uniform())),
    );
    const start = source.start + Math.floor(random.uniform() * (lengthOf(source) - length + 1));
    inputs.set(series.inputs.subarray(start * width, (start + length) * width), row * width);
    row += length;
  }
}

/** Records whose free runs are the committee's, and how far each teacher was from it. */
function* lessonsOf(
  teachers: readonly Teacher[],
  course: Course,
  random: Random,
): Work<{ lessons: ReturnType<typeof excerpt>[]; distances: number[] }> {
  const { series, horizon, dictionary } = course;
  const { deviations } = series.stateMoments;
  const committee = committeeRunner(teachers, series, dictionary);
  const lead = Math.max(0, ...teachers.flatMap(({ network }) => network.structure.deadTimes));
  const distances = teachers.map(() => 0);
  const lessons: ReturnType<typeof excerpt>[] = [];
  let rows = 0;
  for (let round = 0; rows < DISTILLING.rows; round++) {
    const places = placeWindows(teachers[0].network, series, {
      horizon,
      rows: DISTILLING.rows / 2,
      random,
    });
    if (places.length === 0) break;
    for (const { signals, place } of places.map((one) => excerpt(series, one, lead))) {
      yield Math.min(1, rows / DISTILLING.rows);
      const first = place.start + place.shown;
      if (round > 0 && isDriven(series)) splice(signals.inputs, first, series, random);
      committee.start(signals, 0, first - 1);
      for (let row = first; row < place.end; row++) {
        const taught = signals.states.subarray(
          row * deviations.length,
          (row + 1) * deviations.length,
        );
        committee.step(signals.inputs, row - 1, taught);
        committee.opinions.forEach((own, k) =>
          own.forEach((value, j) =>
            distances[k] += Math.min(1, ((value - taught[j]) / deviations[j]) ** 2 || 0)
          )
        );
      }
      lessons.push({ signals, place });
      rows += lengthOf(place);
    }
  }
  return { lessons, distances };
}

export function* distil(teachers: readonly Teacher[], course: Course): Work<Network> {
  const { series, horizon, rows, dictionary } = course;
  const random = randomStream(course.seed, "distilling");
  const { lessons, distances } = yield* portion(lessonsOf(teachers, course, random), 0, 0.2);
  // A linear teacher may be the nearest, and yet have none of the states that the terms need.
  const bent = [...teachers.keys()].filter((k) => !isLinear(teachers[k].network));
  const [nearest] = (bent.length > 0 ? bent : [...teachers.keys()]).toSorted((a, b) =>
    distances[a] - distances[b]
  );
  let student = teachers[nearest].network;
  const windows: Window[] = [
    ...lessons.map(({ signals, place }) => cutWindow(student, { ...series, ...signals }, place)),
    ...chooseWindows(student, series, { horizon, rows, random }),
  ];
  const track = trackOf(student, windows, dictionary);
  student = balanced(student, track);
  if (bent.length > 0 && course.mayGrow) {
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

/** Trains a network on, with the rows that were held out too. */
export function* retrain(network: Network, course: Course): Work<Network> {
  const random = randomStream(course.seed, "retraining");
  return (yield* train(
    network,
    chooseWindows(network, course.series, { ...course, random }),
    course,
  )).network;
}
