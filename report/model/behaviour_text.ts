import type { Behaviour, Mode } from "../../analysis/behaviour.ts";
import { actingInputs } from "../../model/inputs/idle.ts";
import { type Model, sourceOf } from "../../model/model.ts";
import { listText } from "../../support/describe.ts";
import type { Grid } from "../tables/grid.ts";
import { pointText } from "./input_text.ts";
import { ERROR_NOTE, plainNumber, withError } from "./quantities.ts";

const MOST_MODES = 6;
const MOST_STATES = 8;

/** In standard deviations. The modes that spare delays add are seldom larger. */
const FAINT = 0.05;

const isFaint = ({ size = Infinity }: Mode): boolean => size < FAINT;

function modeGrid({ point, modes, valueErrors }: Behaviour, model: Model): Grid {
  const where = pointText(model, { ...point, valueErrors }, 3, MOST_STATES);
  const kindOf = ({ frequency, decayRate }: Mode): string =>
    decayRate < 0
      ? (frequency > 0 ? "growing oscillation" : "growth")
      : frequency > 0
      ? "oscillation"
      : decayRate > 0
      ? "decay"
      : "integrator";
  const shown = modes.toSorted((a, b) => Number(isFaint(a)) - Number(isFaint(b))).slice(
    0,
    MOST_MODES,
  );
  return {
    name: "modes",
    title: "Modes",
    note:
      `Of the linearisation at ${
        point.isAtRest ? "the resting point" : "the data's mean, since it has no resting point"
      }: ${where}. ` +
      "The slowest come first. Times are in the data's unit of time, and frequencies in cycles per that unit. " +
      "Size is how much of the data a mode makes up, in standard deviations." +
      (shown.some(isFaint) ? " Faint modes come last, and may be the model's alone." : "") +
      (shown[0].decayRateError === undefined ? "" : ` ${ERROR_NOTE}`),
    columns: ["frequency", "damping ratio", "decay rate", "time constant", "size"].map((title) => ({
      title,
    })),
    rows: shown.map((mode) => ({
      label: `${isFaint(mode) ? "faint " : ""}${kindOf(mode)}`,
      entries: [
        withError(mode.frequency, mode.frequency && mode.frequencyError),
        plainNumber(mode.dampingRatio),
        plainNumber(mode.decayRate),
        withError(
          1 / Math.abs(mode.decayRate || NaN),
          (mode.decayRateError ?? NaN) / mode.decayRate ** 2,
        ),
        plainNumber(mode.size ?? NaN),
      ].map((text) => ({ text })),
    })),
  };
}

function inputGrid(
  { gains, gainErrors, deadTimes }: Behaviour,
  model: Model,
  shown: readonly number[],
): Grid {
  const { states, inputs } = model;
  const { levels } = sourceOf(model).data.layout.columns ?? {};
  const row = (
    label: string,
    values: readonly number[],
    errors?: readonly number[],
  ): Grid["rows"][number] => ({
    label,
    entries: shown.map((k) => ({ text: withError(values[k], errors?.[k]) })),
  });
  const usual = Object.entries(levels ?? {}).map(([name, [level]]) => `${name}=${level}`);
  return {
    name: "inputs",
    title: "Inputs",
    note:
      (gains
        ? "A gain is the state's lasting change for each unit of the input."
        : "There is no steady-state gain, since some mode does not die away.") +
      (gains && usual.length > 0 ? ` A level's is the change from ${listText(usual)}.` : "") +
      " Dead times are in the data's unit of time. A transfer function's may be longer, where it also stands for fast modes.",
    columns: shown.map((k) => ({ title: inputs[k] })),
    rows: [
      ...gains?.slice(0, MOST_STATES).map((own, j) =>
        row(`steady-state gain of ${states[j]}`, own, gainErrors?.[j])
      ) ?? [],
      row("dead time", deadTimes),
    ],
  };
}

export function behaviourGrids(behaviour: Behaviour, model: Model): Grid[] {
  const shown = actingInputs(sourceOf(model).data);
  return [
    ...behaviour.modes.length > 0 ? [modeGrid(behaviour, model)] : [],
    ...behaviour.deadTimes.length > 0 && shown.length > 0
      ? [inputGrid(behaviour, model, shown)]
      : [],
  ];
}
