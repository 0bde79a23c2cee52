// A model's responses, each from where it rests.

import { restingPoint, usualInputs } from "../../analysis/resting_point.ts";
import { magnitude } from "../../numerics/frequency/complex.ts";
import {
  drawnFrequencies,
  frequencyLabel,
  phasesOf,
  responsesAt,
} from "../../report/model/figures/frequency.ts";
import { forecast } from "../../trajectories/forecast.ts";
import type { Bode, Simulation, Values } from "../protocol.ts";
import { inputsAt } from "../../trajectories/inputs_at.ts";
import { settableInputs } from "./channels.ts";
import { simulationOf, timeText } from "./simulation.ts";
import { modelOf } from "./sources.ts";

/** The share of a response's plot that lies before the inputs move. */
const LEAD_IN = 0.1;

/** The slowest sine that is drawn lasts several times as long as a step response. */
const SLOWEST = 30;

/** The inputs move to these values. A model with no input to set starts from these states. */
export function respond(text: string, values: Values, steps: number): Simulation {
  const model = modelOf(text);
  const isDriven = settableInputs(model).length > 0;
  const resting = usualInputs(model);
  const moved = isDriven ? inputsAt(model, values, "inputs") : resting;
  const inputs = Array.from(
    { length: steps + 2 },
    (_, k) => k >= LEAD_IN * steps ? moved : resting,
  );
  const start = isDriven ? {} : values as Record<string, number>;
  const episode = {
    states: inputs.map(() => model.states.map(() => NaN)),
    ...resting.length > 0 && { inputs },
  };
  const [{ states, uncertainty = [], leftAt, divergedAt }] = forecast(model, {
    states: model.states,
    inputs: model.inputs,
    dt: model.dt,
    episodes: [episode],
  }, { start, steps, uncertainty: true });
  const edge = (side: "low" | "high", j: number): number[] =>
    states.map((row, k) => uncertainty[k - 1]?.[side][j] ?? row[j]);
  const run = simulationOf(model, states, inputs);
  const note = (event: string, step?: number): string[] =>
    step === undefined ? [] : [`${event} at ${timeText(model, step)}.`];
  return {
    ...run,
    states: run.states.map((trace, j) => ({
      ...trace,
      low: edge("low", j),
      high: edge("high", j),
    })),
    notes: [
      ...!isDriven && model.delays > 0
        ? [
          `This model starts best from ${
            model.delays + 1
          } rows. From this one, its first steps are guesses.`,
        ]
        : [],
      ...note("The run leaves the training data", leftAt),
      ...note("It diverges", divergedAt),
    ],
  };
}

/** From one input to one state, where the model rests under these inputs. */
export function frequencyResponse(
  text: string,
  held: Values,
  { input, state, settling }: { input: string; state: string; settling: number },
): Bode {
  const model = modelOf(text);
  const point = restingPoint(model, inputsAt(model, held, "inputs"));
  const frequencies = drawnFrequencies(SLOWEST * settling);
  const values = responsesAt(model, point, frequencies)
    .map((response) => response[model.states.indexOf(state)][model.inputs.indexOf(input)]);
  return {
    frequencies: frequencies.map((own) => own / model.dt),
    label: frequencyLabel(model),
    gains: values.map(magnitude),
    phases: phasesOf(values),
    notes: point.isAtRest ? [] : [
      "Under these inputs the model rests nowhere within its data. This is its response at the mean of the states.",
    ],
  };
}
