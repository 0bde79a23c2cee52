// What a runner's state vector means, for those who work on it directly.

import { dot, multiply, toRows } from "../numerics/linear/matrix.ts";
import { stateWidth } from "./layout.ts";
import { coreLayout, type ModelData } from "./model_data.ts";
import { modeCount, readoutOverStates } from "./modes.ts";
import { Readout } from "./state_space/readout.ts";
import type { StateSpace, Tap } from "./state_space/state_space.ts";
import { regressorDeviations } from "./usual_sizes.ts";

/** The usual size of each entry. A refined model's are whitened. */
export function stateScales(data: ModelData): Float64Array {
  return data.refined
    ? new Float64Array(data.refined.space.size).fill(1)
    : Float64Array.from(regressorDeviations(data).slice(0, stateWidth(coreLayout(data))));
}

/** A model's own state, and inputs that have been held. */
export interface Point {
  readonly state: readonly number[];
  readonly inputs: readonly number[];
}

/** The user's states near a point, as rows. */
export interface Tangent {
  /** From (1, state vector), under the point's inputs. */
  readonly observation: number[][];
  /** From a change of the inputs, where they act on a state directly. */
  readonly direct: number[][];
}

function coreTangent(space: StateSpace, { state, inputs }: Point): Tangent {
  const { size, taps, inputMap } = space;
  const readout = new Readout(space, inputs.length);
  const values = readout.read(state, Float64Array.from(inputs), 0);
  const slopes = toRows(readout.slope(), readout.regressors.length);
  return {
    observation: slopes.map((row, j) => {
      const own = row.slice(1, 1 + size);
      return [values[j] - dot(own, state), ...own];
    }),
    direct: slopes.map((row) =>
      taps.map((_, t) =>
        row.slice(1 + size).reduce(
          (sum, slope, k) => sum + slope * inputMap[k * (taps.length + 1) + 1 + t],
          0,
        )
      )
    ),
  };
}

/**
 * Only a model whose readout has terms or inputs needs the point. `direct` has a column for each
 * tap.
 */
export function tangentAt(data: ModelData, point?: Point): Tangent {
  const { refined, modes } = data;
  const layout = coreLayout(data);
  const fixed = refined
    ? toRows(refined.space.observation, refined.space.size + 1)
    : layout.states.map((_, j) =>
      Array.from({ length: stateWidth(layout) + 1 }, (_, i) => Number(i === j + 1))
    );
  const { observation, direct } = refined?.space.readout
    ? coreTangent(refined.space, point!)
    : { observation: fixed, direct: fixed.map(() => []) };
  return modes
    ? {
      observation: readoutOverStates(modes, observation),
      direct: multiply(toRows(modes.shapes, modeCount(modes)), direct),
    }
    : { observation, direct };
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
