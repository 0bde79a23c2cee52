import { difference } from "../numerics/angles.ts";
import { slopeAt } from "../numerics/differences.ts";
import type { Forecaster, Start, StepOptions } from "./forecaster.ts";
import type { ModelData } from "./model_data.ts";
import { usualSizes } from "./usual_sizes.ts";

/** The derivatives of one step. Each matrix has a row for each of the next state's values. */
export interface Jacobian {
  /** By the start. With several rows, their columns follow one another, oldest first. */
  readonly A: number[][];
  /** By the inputs, in the same way. */
  readonly B: number[][];
}

export function jacobianOf(
  forecaster: Forecaster,
  data: ModelData,
  start: Start,
  inputs: StepOptions["inputs"],
): Jacobian {
  const next = forecaster.predict(start, inputs);
  const copied = (rows: readonly ArrayLike<number>[]): number[][] =>
    rows.map((row) => Array.from(row ?? []));
  const states = copied(
    typeof start[0] === "object" ? start as ArrayLike<number>[] : [start as ArrayLike<number>],
  );
  const drives = copied(inputs ?? []).slice(0, states.length + Number(data.layout.feedthrough));
  const sizes = usualSizes(data);
  const by = (rows: number[][], scales: readonly number[]): number[][] => {
    const columns = rows.flatMap((row) =>
      row.map((value, j) =>
        slopeAt(scales[j], (shift) => {
          row[j] = value + shift;
          const moved = forecaster.predict(states, drives);
          row[j] = value;
          return difference(moved, next, data.layout.angles);
        })
      )
    );
    return next.map((_, i) => columns.map((column) => column[i]));
  };
  return { A: by(states, sizes.states), B: by(drives, sizes.inputs) };
}
