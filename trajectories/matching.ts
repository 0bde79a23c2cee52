// Data meets a model by the names of its columns, and must have the model's step.

import { knowsStep, type Layout, SAME_STEP } from "../model/layout.ts";
import { type Model, sourceOf } from "../model/model.ts";
import { OptionError } from "../support/validate.ts";
import type { Step } from "../systems/step.ts";
import {
  checkRecording,
  type FlatEpisode,
  type FlatRecording,
  type Recording,
  rowCount,
} from "./recording.ts";

/**
 * For each of the model's columns, its place among the data's. Columns that share no name with the
 * model's are another experiment's, and are taken in order.
 */
export function matchColumns(
  key: string,
  wanted: readonly string[],
  found: readonly string[],
): number[] {
  const places = wanted.map((name) => found.indexOf(name));
  if (
    !places.includes(-1) && new Set(places).size === places.length &&
    (wanted.length > 0 || found.length === 0)
  ) return places;
  if (found.length !== wanted.length) {
    throw new OptionError([key], `expected the model's ${wanted.length}, found ${found.length}`);
  }
  if (wanted.every((name, j) => found[j] === name || places[j] < 0)) return wanted.map((_, j) => j);
  throw new OptionError(
    [key],
    `expected the model's ${wanted.join(", ")}, found ${found.join(", ")}`,
  );
}

export function checkStep(model: Model, data: Pick<Layout, "dt" | "columns">): void {
  const differs = Math.abs(data.dt / model.dt - 1) > SAME_STEP;
  if (!differs || !knowsStep(data) || !knowsStep(sourceOf(model).data.layout)) return;
  throw new OptionError(
    ["dt"],
    `expected the model's step, ${model.dt}, found ${data.dt}. A model holds for its own step only`,
  );
}

/** The recording, with the model's columns in the model's order. */
export function checkAgainst(model: Model, recording: Recording): FlatRecording {
  const flat = ArrayBuffer.isView(recording?.episodes?.[0]?.states);
  const checked = checkRecording(
    flat ? { states: model.states, inputs: model.inputs, ...recording } : recording,
  );
  // Single rows have no step.
  if (rowCount(checked) > checked.episodes.length) checkStep(model, checked);
  const arranger = (key: keyof FlatEpisode): (values: Float64Array) => Float64Array => {
    const width = checked[key].length;
    const places = matchColumns(key, model[key], recording[key] ?? checked[key].map(() => ""));
    if (places.length === width && places.every((place, j) => place === j)) {
      return (values) => values;
    }
    return (values) =>
      Float64Array.from(
        { length: values.length / width * places.length },
        (_, at) => values[Math.floor(at / places.length) * width + places[at % places.length]],
      );
  };
  const [states, inputs] = [arranger("states"), arranger("inputs")];
  const episodes = checked.episodes.map((episode) => ({
    states: states(episode.states),
    inputs: inputs(episode.inputs),
  }));
  return { ...checked, states: model.states, inputs: model.inputs, angles: [], episodes };
}

/** One step of a model, on a system's states in the system's order. */
export function stepOf(
  model: Model,
  { states, dt }: { states?: readonly string[]; dt: number },
): Step {
  checkStep(model, { dt, columns: { hasStep: true } });
  // The stages also take a user's stand-in for a model, which may have no names.
  const places = states && model.states && matchColumns("states", model.states, states);
  const step: Step = (state, input) => model.predict(state, input && { inputs: [input] });
  if (!places || places.every((place, j) => place === j)) return step;
  return (state, input) => {
    const next = step(places.map((place) => state[place]), input);
    return state.map((_, j) => next[places.indexOf(j)]);
  };
}
