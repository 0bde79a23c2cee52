// A controller drives the model itself, with no noise, from where it rests.

import { type OperatingPoint, restingPoint } from "../../analysis/resting_point.ts";
import { controller } from "../../control/mpc/controller.ts";
import { isPlain } from "../../model/inputs/columns.ts";
import { type Model, sourceOf } from "../../model/model.ts";
import { plantRunner } from "../../model/plant_part.ts";
import { usualRanges } from "../../model/usual_sizes.ts";
import { turnsFrom } from "../../numerics/angles.ts";
import { plainNumber } from "../../report/model/quantities.ts";
import { listText } from "../../support/describe.ts";
import { InputError } from "../../support/input_error.ts";
import type { ClosedLoop, ControlTask, Trace } from "../protocol.ts";
import { settableInputs } from "./channels.ts";
import { simulationOf, timeText } from "./simulation.ts";
import { modelOf } from "./sources.ts";

/** As shares of a state's range in the data: what counts as on its target, or within a limit. */
const TOLERANCE = 0.02;

/** The last share of a run, in which it must be on its target. */
const ENDING = 0.1;

/** How far a state that rests anywhere, as an integrator does, is asked to move. */
const SMALL_MOVE = 0.1;

function spanOf(model: Model, state: string): number {
  const { low, high } = usualRanges(sourceOf(model).data).states[model.states.indexOf(state)];
  return high - low;
}

/** The places of the inputs that the controller sets. */
function steered(model: Model, { disturbances }: ControlTask): number[] {
  return settableInputs(model).filter((column) =>
    isPlain(column) && !disturbances.includes(column.name)
  )
    .map(({ places: [place] }) => place);
}

function checkTask(model: Model, task: ControlTask): void {
  const inputs = steered(model, task).map((place) => model.inputs[place]);
  if (inputs.length === 0) {
    throw new InputError("Every input is a disturbance, so the controller has nothing to set.");
  }
  for (const [name, [low, high]] of Object.entries(task.limits)) {
    if (!(low <= high)) {
      throw new InputError(`“Lowest ${name}” must not be above “Highest ${name}”.`);
    }
  }
  const open = inputs.find((name) =>
    !Object.hasOwn(task.limits, name) || !task.limits[name].every(Number.isFinite)
  );
  if (open === undefined) return;
  throw new InputError(`Give “Lowest ${open}” and “Highest ${open}”, or mark it as a disturbance.`);
}

/**
 * The farthest that the state rests from its start, when one input goes a third of the way to a
 * limit.
 */
function reachableTarget(model: Model, task: ControlTask, start: OperatingPoint): number {
  const j = model.states.indexOf(task.state);
  const moves = steered(model, task).flatMap((place) =>
    task.limits[model.inputs[place]]
      .map((limit) => start.inputs.with(place, (2 * start.inputs[place] + limit) / 3))
  ).map((inputs) => restingPoint(model, inputs)).filter(({ isAtRest }) => isAtRest)
    .map(({ values }) => values[j] - start.values[j]).sort((a, b) => Math.abs(b) - Math.abs(a));
  return start.values[j] + (moves[0] ?? SMALL_MOVE * spanOf(model, task.state));
}

function run(
  model: Model,
  task: ControlTask & { target: number },
  start: OperatingPoint,
): { states: (readonly number[])[]; inputs: number[][] } {
  const { state, target, horizon, limits, steps } = task;
  const set = steered(model, task);
  const held = [...model.inputs.entries()].filter(([place]) => !set.includes(place));
  const mpc = controller(model, {
    horizon,
    limits,
    disturbances: task.disturbances,
    initialInputs: Object.fromEntries(held.map(([place, name]) => [name, start.inputs[place]])),
  });
  const plant = plantRunner(sourceOf(model));
  const width = model.inputs.length;
  const past = model.delays + 1;
  const signal = new Float64Array((past + steps + 1) * width).map((_, at) =>
    start.inputs[at % width]
  );
  const next = new Float64Array(model.states.length);
  const states = [start.values];
  const inputs: number[][] = [];
  plant.state.set(start.state);
  for (let row = past; row < past + steps; row++) {
    inputs.push(mpc.step(states.at(-1)!, { [state]: target }));
    signal.set(inputs.at(-1)!, row * width);
    plant.step(signal, row - Number(model.feedthrough), next);
    states.push([...next]);
  }
  return { states: states.slice(0, steps), inputs };
}

/** An angle without jumps, on the turn on which it ends nearest to the target. */
function onTurnOf(target: number, values: readonly number[], period: number): number[] {
  let previous = target;
  return values.toReversed().map((value) => previous = value - turnsFrom(previous, value, period))
    .reverse();
}

function missedTarget(
  model: Model,
  { state, target, limits }: ControlTask & { target: number },
  { values }: Trace,
  inputs: readonly Trace[],
): string[] {
  const ending = values.slice(-Math.ceil(ENDING * values.length));
  const tolerance = TOLERANCE * spanOf(model, state);
  if (ending.every((value) => Math.abs(value - target) <= tolerance)) return [];
  const pinned = inputs.filter(({ name, values }) => {
    const [low, high] = Object.hasOwn(limits, name) ? limits[name] : [];
    return Math.min(values.at(-1)! - low, high - values.at(-1)!) <= TOLERANCE * (high - low);
  }).map(({ name }) => name);
  return [
    `It has not settled on the target: ${state} ends at ${plainNumber(values.at(-1)!, 3)}.`,
    pinned.length > 0
      ? `It holds ${listText(pinned)} at a limit, so the target needs wider limits or a longer run.`
      : "Try a longer run, or let it plan more steps.",
  ];
}

function brokenLimits(model: Model, { limits }: ControlTask, { name, values }: Trace): string[] {
  if (!Object.hasOwn(limits, name)) return [];
  const [low, high] = limits[name];
  const tolerance = TOLERANCE * spanOf(model, name);
  const step = values.findIndex((value) => value < low - tolerance || value > high + tolerance);
  if (step < 0) return [];
  return step === 0
    ? [`${name} starts outside its limits.`]
    : [`It cannot keep ${name} within its limits, which are passed at ${timeText(model, step)}.`];
}

export function closeLoop(text: string, given: ControlTask): ClosedLoop {
  const model = modelOf(text);
  checkTask(model, given);
  const start = restingPoint(model);
  const task = { ...given, target: given.target ?? reachableTarget(model, given, start) };
  const rows = run(model, task, start);
  const { states, ...drawn } = simulationOf(model, rows.states, rows.inputs);
  const j = model.states.indexOf(task.state);
  const angle = sourceOf(model).data.layout.angles.find(({ index }) => index === j);
  const values = angle ? onTurnOf(task.target, states[j].values, angle.period) : states[j].values;
  const traces = states.with(j, { ...states[j], values });
  return {
    ...drawn,
    states: traces,
    target: task.target,
    notes: [
      ...missedTarget(model, task, traces[j], drawn.inputs),
      ...traces.flatMap((trace) => brokenLimits(model, task, trace)),
    ],
  };
}
