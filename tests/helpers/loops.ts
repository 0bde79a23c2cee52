// Small plants for closed loops, each with the model that a default linear fit gives.

import { controller, fit } from "../../mod.ts";
import { generate, LINEAR } from "./plants.ts";

/** A state may be longer than what is measured. `drive` gives the inputs of the training record. */
export const PLANTS = {
  room: {
    states: ["temp"],
    inputs: ["heater", "outdoor"],
    start: [20],
    step: ([temp], [heater, outdoor]) => [temp + 0.05 * (outdoor - temp) + 1.5 * heater],
    drive: (held) => [0.5 + 0.25 * held(0), 8 + 5 * held(1)],
    noise: 0.02,
  },
  cart: {
    states: ["pos", "vel"],
    inputs: ["force"],
    start: [0, 0],
    step: (
      [pos, vel],
      [force],
    ) => [pos + 0.1 * vel, vel + 0.1 * (2 * force - 0.3 * pos - 0.5 * vel)],
    drive: (held) => [0.5 * held(0)],
    noise: 0.002,
  },
  /** The pump acts six steps late, and the draw at once. */
  pipe: {
    states: ["level", "upstream"],
    inputs: ["pump", "draw"],
    start: Array(8).fill(0),
    step: ([level, upstream, ...sent], [pump, draw]) => [
      0.9 * level + 0.1 * upstream - 0.05 * draw,
      0.7 * upstream + 0.3 * sent[5],
      pump,
      ...sent.slice(0, 5),
    ],
    drive: (held) => [held(0), held(1)],
    noise: 0.003,
  },
  mixer: {
    states: ["a", "b"],
    inputs: ["u", "v"],
    start: [0, 0],
    step: (
      [a, b],
      [u, v],
    ) => [0.9 * a + 0.05 * b + 0.1 * u + 0.03 * v, 0.85 * b + 0.12 * u - 0.1 * v],
    drive: (held) => [held(0), held(1)],
    noise: 0.003,
  },
  /** Unstable, and so recorded under feedback. */
  rod: {
    states: ["tilt", "rate"],
    inputs: ["push", "wind"],
    start: [0, 0],
    step: (
      [tilt, rate],
      [push, wind],
    ) => [tilt + 0.1 * rate, rate + 0.1 * (2 * tilt + push + 0.5 * wind)],
    drive: (held, [tilt, rate]) => [2 * held(0) - 6 * tilt - 3 * rate, held(1)],
    noise: 0.003,
  },
  /** It first moves the wrong way, for some 25 steps. */
  drum: {
    states: ["level"],
    inputs: ["feed"],
    start: [0, 0, 0],
    step([, slow, fast], [feed]) {
      const next = [slow + 0.025 * (feed - slow), fast + 0.1 * (feed - fast)];
      return [2 * next[0] - next[1], ...next];
    },
    drive: (held) => [held(0)],
    noise: 0.003,
  },
};

const measure = ({ states, noise }, state, normal) =>
  states.map((_, j) => state[j] + noise * normal());

const models = new Map();

export function modelOfPlant(plant) {
  if (models.has(plant)) return models.get(plant);
  const levels = [0, 0];
  let state = plant.start;
  const rows = generate(800, (_, normal) => {
    const inputs = plant.drive((k) => levels[k] = normal() > 1.3 ? normal() : levels[k], state);
    return [
      { states: measure(plant, state, normal), inputs },
      state = plant.step(state, inputs),
    ][0];
  });
  const episode = {
    states: rows.map(({ states }) => states),
    inputs: rows.map(({ inputs }) => inputs),
  };
  const model = fit({ states: plant.states, inputs: plant.inputs, episodes: [episode] }, LINEAR);
  return models.set(plant, model).get(plant);
}

/** `act(k, measured)` gives the inputs. Gives them, and the true state after each. */
export function runLoop(plant, steps, act) {
  let state = plant.start;
  return generate(steps, (k, normal) => {
    const input = act(k, measure(plant, state, normal));
    return { input, state: state = plant.step(state, input) };
  }, 7);
}

/** `ask(k)` gives the target and the context of a step. */
export function controlled(plant, options, steps, ask) {
  const mpc = controller(modelOfPlant(plant), { horizon: 30, ...options });
  const plans = [];
  return runLoop(
    plant,
    steps,
    (k, measured) => [mpc.step(measured, ...ask(k)), plans.push(mpc.plan)][0],
  )
    .map((step, k) => ({ ...step, plan: plans[k] }));
}
