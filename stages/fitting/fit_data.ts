// The two kinds of data that a fit takes, checked, and the forms that its parts need them in.

import { hasTrajectories } from "../../estimators/folds.ts";
import { createSeries, type Series, type Stretch } from "../../estimators/held_out/series.ts";
import type { Request } from "../../estimators/settings.ts";
import {
  toTrainingSet,
  type TrainingSet,
  type TransitionData,
} from "../../estimators/transitions.ts";
import type { Layout } from "../../model/layout.ts";
import type { Signals } from "../../model/runner.ts";
import { OptionError } from "../../support/validate.ts";
import { embed, usableSteps } from "../../trajectories/embed.ts";
import { type Embeddings, embeddingsOf } from "../../trajectories/embeddings.ts";
import {
  checkRecording,
  type FlatRecording,
  type Recording,
} from "../../trajectories/recording.ts";

export type FitData = FlatRecording | TrainingSet;

export function isRecording<Data extends object>(data: Data): data is Extract<Data, Recording> {
  return typeof data === "object" && data !== null && "episodes" in data;
}

export function checkData(data: TransitionData | Recording, request: Request): FitData {
  if (isRecording(data)) {
    if (request.labels) {
      throw new OptionError(
        ["labels"],
        "expected transitions { x, y } to label, found a recording",
      );
    }
    return checkRecording(data);
  }
  if (request.feedthrough || (typeof request.delays === "number" && request.delays > 0)) {
    throw new OptionError(
      [request.feedthrough ? "feedthrough" : "delays"],
      "expected a recording with episodes, found transitions { x, y }",
    );
  }
  return toTrainingSet(data);
}

export function embeddingsFor(data: FitData, request: Request): Embeddings {
  if (isRecording(data)) return embeddingsOf(data, request);
  return {
    layout: data.layout,
    delays: [0],
    count: data.follows.length,
    shared: () => data,
    full: () => data,
  };
}

/** Transitions that continue one another, as episodes. */
function chainsOf({ transitions: { x, y, count, dimension }, follows }: TrainingSet): Signals[] {
  const starts = [...follows.keys()].filter((i) => follows[i] === 0);
  return starts.map((start, k) => {
    const rest = y.subarray(start * dimension, (starts[k + 1] ?? count) * dimension);
    const states = new Float64Array(dimension + rest.length);
    states.set(x.subarray(start * dimension, (start + 1) * dimension));
    states.set(rest, dimension);
    return { states, inputs: new Float64Array() };
  });
}

/** Undefined if the data has no trajectories. */
export function seriesOf(data: FitData, layout: Layout): Series | undefined {
  if (!isRecording(data) && !hasTrajectories(data.follows)) return;
  const series = createSeries(isRecording(data) ? data.episodes : chainsOf(data), layout);
  const follows = new Uint8Array(series.stretches.at(-1)?.end ?? 0).fill(1);
  for (const { start } of series.stretches) follows[start] = 0;
  return follows.length > 0 && hasTrajectories(follows) ? series : undefined;
}

/** The transitions within some stretches of a series. */
export function embedStretches(
  series: Series,
  stretches: readonly Stretch[],
  layout: Layout,
): TrainingSet {
  const { states, inputs } = layout;
  const episodes = stretches.map(({ start, end }) => ({
    states: series.states.slice(start * states.length, end * states.length)
      .map((value, at) => series.measured[start * states.length + at] ? value : NaN),
    inputs: series.inputs.subarray(start * inputs.length, end * inputs.length),
  }));
  const recording = { states, inputs, episodes, angles: [], dt: layout.dt, columns: {} };
  return embed(recording, layout, usableSteps(recording, layout));
}
