// Which inputs matter.

import type { Behaviour } from "../../analysis/behaviour.ts";
import type { OperatingPoint } from "../../analysis/resting_point.ts";
import { inputColumns } from "../../model/inputs/columns.ts";
import { actingInputs } from "../../model/inputs/idle.ts";
import { actingPart, type Model, sourceOf } from "../../model/model.ts";
import { usualSizes } from "../../model/usual_sizes.ts";
import { givenColumns } from "../../trajectories/matching.ts";
import type { Grid } from "../tables/grid.ts";
import { plainNumber, withError } from "./quantities.ts";

const MOST_STATES = 8;

/**
 * A fit's errors leave every input a small effect on every state. One matters if it is this share
 * of the held-out error, and surely or never at these shares of the state's standard deviation.
 */
const MATTERS = { ofError: 0.5, surely: 0.05, never: 1e-3 };

/** For each state and input, whether to give their transfer function. The calendar has none. */
export function pairsThatMatter(model: Model): boolean[][] {
  const { data, data: { influence, assessment } } = sourceOf(model);
  const { calendar } = data.layout.columns ?? {};
  return usualSizes(data).states.map((size, j) => {
    const error = (assessment?.performance.model.freeRun[j] ?? 0) / size;
    const least = Math.min(MATTERS.surely, Math.max(MATTERS.never, MATTERS.ofError * error));
    return model.inputs.map((name, k) =>
      !calendar?.includes(name) && (!influence || influence[j][k] > least)
    );
  });
}

/** What the search for an equilibrium leaves of a 0, in standard deviations. */
const ROUNDING = 1e-12;

/** The states and the inputs that act. A category is at a level, and the calendar is left out. */
export function pointText(
  model: Model,
  { values, inputs, valueErrors }:
    & Pick<OperatingPoint, "values" | "inputs">
    & Pick<Behaviour, "valueErrors">,
  digits: number,
  mostStates: number = Infinity,
): string {
  const { data } = sourceOf(model);
  const acting = actingInputs(data);
  const ofInputs = inputColumns(data.layout).filter(({ places }) => acting.includes(places[0]))
    .map(({ name, places, levels }) =>
      `${name} = ${
        levels?.at(levels.length > 1 ? 1 + places.findIndex((place) => inputs[place] > 0.5) : 0) ??
          plainNumber(inputs[places[0]], digits)
      }`
    );
  const { states: sizes } = usualSizes(data);
  const ofStates = model.states.slice(0, mostStates).map((name, j) => {
    const isZero = Math.abs(values[j]) + (valueErrors?.[j] ?? 0) < ROUNDING * sizes[j];
    return `${name} = ${isZero ? 0 : withError(values[j], valueErrors?.[j], digits)}`;
  });
  return [...ofStates, ...ofInputs].join(", ");
}

/** Labels and texts for the inputs that a fit left out or added. */
export function inputFacts(model: Model): [string, string][] {
  const { data } = sourceOf(model);
  const idle = givenColumns(data).filter(({ isNeeded }) => !isNeeded).map(({ name }) => name);
  const cycles = inputColumns(data.layout).filter(({ waves }) => waves).map(({ name }) => name);
  const facts: [string, string][] = [
    ["calendar", cycles.join(", ")],
    [
      "idle",
      idle.length > 0
        ? `${idle.join(", ")}. No effect shows on held-out rows, so the model leaves ${
          idle.length > 1 ? "them" : "it"
        } out`
        : "",
    ],
  ];
  return facts.filter(([, text]) => text !== "");
}

/** The inputs that act, the strongest first. */
export function influenceGrid(whole: Model): Grid | undefined {
  const model = actingPart(whole);
  const { influence, layout } = sourceOf(model).data;
  if (!influence) return;
  const rows = inputColumns(layout)
    .map(({ name, places }) => ({ name, shares: influence.map((row) => row[places[0]]) }))
    .sort((a, b) => Math.max(...b.shares) - Math.max(...a.shares));
  return {
    name: "influence",
    title: "Influence",
    note:
      "How much a free run on the training data changes when that input alone is held at its mean, in standard deviations of the state.",
    columns: model.states.slice(0, MOST_STATES).map((title) => ({ title })),
    rows: rows.map(({ name, shares }) => ({
      label: name,
      entries: shares.slice(0, MOST_STATES).map((share) => ({ text: plainNumber(share, 2) })),
    })),
  };
}
