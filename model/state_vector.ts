// What a runner's state vector means, for those who work on it directly.

import { toRows } from "../numerics/linear/matrix.ts";
import { stateWidth } from "./layout.ts";
import { coreLayout, type ModelData } from "./model_data.ts";
import { readoutOverStates } from "./modes.ts";
import type { Tap } from "./refined/state_space.ts";
import { regressorDeviations } from "./usual_sizes.ts";

/** The usual size of each entry. A refined model's are whitened. */
export function stateScales(data: ModelData): Float64Array {
  return data.refined
    ? new Float64Array(data.refined.space.size).fill(1)
    : Float64Array.from(regressorDeviations(data).slice(0, stateWidth(coreLayout(data))));
}

/** The rows of the matrix that takes (1, state vector) to the user's states. */
export function observationOf(data: ModelData): number[][] {
  const { refined, modes } = data;
  const layout = coreLayout(data);
  const core = refined
    ? toRows(refined.space.observation, refined.space.size + 1)
    : layout.states.map((_, j) =>
      Array.from({ length: stateWidth(layout) + 1 }, (_, i) => Number(i === j + 1))
    );
  return modes ? readoutOverStates(modes, core) : core;
}

/** The inputs that a step reads. Here lags count from the newest input, with feedthrough too. */
export function tapsOf({ refined, layout: { inputs, delays, feedthrough } }: ModelData): Tap[] {
  const ahead = Number(feedthrough);
  if (refined) return refined.space.taps.map(({ input, lag }) => ({ input, lag: lag + ahead }));
  return Array.from(
    { length: delays + 1 + ahead },
    (_, lag) => inputs.map((_, input) => ({ input, lag })),
  ).flat();
}
