import { fitPercent } from "../model/assessment.ts";
import { waveAt } from "../model/inputs/calendar.ts";
import { inputColumns, valuesAtLevel } from "../model/inputs/columns.ts";
import { type Model, sourceOf } from "../model/model.ts";
import { meanOver } from "../model/regions.ts";
import { equilibriumNear } from "./equilibrium.ts";
import { HeldInputs } from "./held_inputs.ts";

export interface OperatingPoint {
  readonly inputs: readonly number[];
  /** The model's own state. */
  readonly state: readonly number[];
  /** The user's states there. */
  readonly values: readonly number[];
  /** False if the model has no equilibrium within the data, and this is the data's mean. */
  readonly isAtRest: boolean;
}

const SETTLING_STEPS = 1000;
const MOST_STARTS = 8;

/** The mean of each state and input over the training data. */
export function dataMeans(model: Model): { values: number[]; inputs: number[] } {
  const { clusters, states, inputs } = model;
  const { delays } = sourceOf(model).data.layout;
  const meanOf = meanOver(clusters);
  const meanAt = (j: number): number => meanOf(({ center }) => center[j]);
  return {
    values: states.map((_, j) => meanAt(j)),
    inputs: inputs.map((_, j) => meanAt(states.length * (delays + 1) + j)),
  };
}

/**
 * The inputs' means, but with each category at its commonest level, and the calendar at its own
 * means.
 */
export function usualInputs(model: Model): number[] {
  const { inputs } = dataMeans(model);
  return inputColumns(sourceOf(model).data.layout).flatMap((column) =>
    column.waves?.map((wave) => waveAt(wave)) ??
      (column.levels ? valuesAtLevel(column, column.levels[0]) : inputs[column.places[0]])
  );
}

/** An equilibrium within the data, if Newton's method finds one from this start. */
function restNear(
  map: HeldInputs,
  state: readonly number[],
  inputs: readonly number[],
): readonly number[] | undefined {
  const found = equilibriumNear(map, { state, inputs });
  return found && !found.isOutside ? found.state : undefined;
}

/**
 * A stable equilibrium if there is one, which is where the plant would come to rest. But where free
 * runs leave the data, its inputs held it at the nearest one, stable or not.
 */
export function restingPoint(model: Model, given?: readonly number[]): OperatingPoint {
  const means = dataMeans(model);
  const inputs = given ?? usualInputs(model);
  const map = new HeldInputs(model);
  map.hold(inputs);
  const mean = map.stateAt(means.values);
  const pointAt = (state: readonly number[]): OperatingPoint => ({
    inputs,
    state,
    values: map.step(state).output,
    isAtRest: true,
  });
  const nearest = restNear(map, mean, inputs);
  const { assessment } = map.data;
  const isHeld = inputs.length > 0 && assessment &&
    fitPercent(assessment.performance.model, assessment).every((fit) => fit < 0);
  if (nearest && (isHeld || map.isStable(nearest))) return pointAt(nearest);

  const spreads = means.values.map((_, j) => Math.sqrt(model.clusters[0].covariance[j][j]));
  const starts = [
    ...[1, -1].map((side) => means.values.map((value, j) => value + side * spreads[j] / 2)),
    ...model.clusters.map(({ center }) => center.slice(0, means.values.length)),
  ];
  for (const values of starts.slice(0, MOST_STARTS)) {
    let state = map.stateAt(values);
    for (let step = 0; step < SETTLING_STEPS; step++) state = map.step(state).state;
    const settled = restNear(map, state, inputs);
    if (settled && map.isStable(settled)) return pointAt(settled);
  }
  return nearest
    ? pointAt(nearest)
    : { inputs, state: mean, values: means.values, isAtRest: false };
}
