import { newestColumns, stateWidth } from "../../model/layout.ts";
import { type Model, sourceOf } from "../../model/model.ts";
import { singleSteps } from "../../trajectories/evaluate.ts";
import type { FlatRecording } from "../../trajectories/recording.ts";
import type { Exhibit } from "../exhibit.ts";

/** The parts of an exhibit that come from the recording that a model was fitted to. */
export function measuredExhibit(
  model: Model,
  recording: FlatRecording,
): Omit<Exhibit, "label" | "method" | "run"> {
  const { layout } = sourceOf(model).data;
  const d = layout.states.length;
  const newest = newestColumns(layout);
  // A single state makes no plane, so its past or an input joins it.
  const width = d > 1 ? d : Math.min(2, newest.length);
  const names = [
    ...layout.states,
    stateWidth(layout) > d ? `${layout.states[0]}, a step before` : layout.inputs[0],
  ].slice(0, width);
  const states: number[][] = [];
  const labels: number[] = [];
  for (const { row, cluster } of singleSteps(model, recording)) {
    states.push(Array.from(row.subarray(0, width)));
    labels.push(cluster());
  }
  return { model, names, states, labels, dt: layout.dt, angles: layout.angles };
}
