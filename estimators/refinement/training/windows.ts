// The windows that a model is trained on, and a first guess of each one's start.

import { LOST_DEVIATIONS } from "../../../model/divergence.ts";
import { distanceFrom, FADE, type Range } from "../../../model/fade.ts";
import type { Dictionary } from "../../../model/operators/dictionary.ts";
import { Filter } from "../../../model/refined/filter.ts";
import type { Dynamics } from "../../../model/refined/state_space.ts";
import { Transition } from "../../../model/refined/transition.ts";
import { randomStream } from "../../../numerics/statistics/random.ts";
import {
  afterHistory,
  lengthOf,
  type Series,
  type Stretch,
  totalLength,
} from "../../held_out/series.ts";
import { hasLinearForm } from "./parameters.ts";

export interface Material {
  readonly series: Series;
  readonly training: readonly Stretch[];
  /** The rows that the model needs before the one that it starts from. */
  readonly delays: number;
  readonly dictionary?: Dictionary;
}

export interface WindowOptions {
  /** The most rows in a window. */
  readonly horizon: number;
  /** The most rows in all windows. */
  readonly rows: number;
  /** Decides which windows are taken. */
  readonly seed: number;
}

/** The rows that the filter follows to guess a window's start. */
const RUN_IN = 24;

function windowsOf(
  { training, delays }: Material,
  { horizon, rows, seed }: WindowOptions,
): Stretch[] {
  const all = afterHistory(training, delays).flatMap((stretch) => {
    const count = Math.ceil(lengthOf(stretch) / horizon);
    const edge = (k: number): number => stretch.start + Math.floor(k * lengthOf(stretch) / count);
    return Array.from(
      { length: count },
      (_, k) => ({ ...stretch, start: edge(k), end: edge(k + 1) }),
    );
  });
  const count = Math.ceil(all.length * Math.min(1, rows / totalLength(all)));
  const random = randomStream(seed, "windows");
  // One from each run of neighbours: even spacing alone could lock onto a periodic input.
  const edge = (k: number): number => Math.floor(k * all.length / count);
  return Array.from(
    { length: count },
    (_, k) => all[edge(k) + Math.floor(random.uniform() * (edge(k + 1) - edge(k)))],
  );
}

/** A window whose run is lost or leaves the range would steer the first step alone. */
function staysNear(
  { transition, state }: { transition: Transition; state: Float64Array },
  series: Series,
  { start, end }: Stretch,
  range?: Range,
): boolean {
  const { deviations } = series.stateMoments;
  for (let row = start + 1; row < end; row++) {
    transition.advance(state, series.inputs, row - 1);
    if (range && distanceFrom(range, transition.z) > FADE.to) return false;
    for (let j = 0; j < deviations.length; j++) {
      const error = transition.output(state, j) - series.states[row * deviations.length + j];
      if (!(Math.abs(error) < LOST_DEVIATIONS * deviations[j])) return false;
    }
  }
  return true;
}

export function chooseWindows(
  { space, observer }: Dynamics,
  material: Material,
  options: WindowOptions,
): { windows: Stretch[]; starts: Float64Array } {
  const { series, delays, dictionary } = material;
  const filter = new Filter({ space, observer }, series.columns, dictionary);
  // Training does not fade the corrections, so a run that only the fade holds in would overflow.
  const transition = new Transition(
    { ...space, range: undefined },
    series.columns.inputs.length,
    dictionary,
  );
  const range = hasLinearForm(space.corrections[0]) ? undefined : space.range;
  const windows: Stretch[] = [];
  const starts: number[] = [];
  for (const window of windowsOf(material, options)) {
    filter.run(series, Math.max(window.origin + delays, window.start - RUN_IN), window.start);
    if (!staysNear({ transition, state: filter.state.slice() }, series, window, range)) continue;
    windows.push(window);
    starts.push(...filter.state);
  }
  return { windows, starts: Float64Array.from(starts) };
}
