// deno task bench:unstable [seeds]. Fits unstable plants that were recorded under feedback, and has
// each model's controller hold its plant.

import { fitOnThreads } from "../cli/threads/fit_on_threads.ts";
import { controller, linearize, type Model } from "../mod.ts";
import { columnDeviations } from "../numerics/linear/matrix.ts";
import { rootMeanSquare } from "../numerics/statistics/descriptive.ts";
import { coreCount } from "../support/runtime.ts";
import {
  closedLoop,
  recordUnderFeedback,
  UNSTABLE_PLANTS,
  type UnstablePlant,
} from "./accuracy/unstable_plants.ts";

const ROWS = 1000;
const POLE_TOLERANCE = 0.15;

/** In standard deviations of the first state in the recording: a target, and how near is held. */
const TARGET = 0.5;
const HELD = 0.15;

/**
 * The model's unstable pole over the true one, and how far from a target its controller settles.
 */
export function judgeUnstable(
  plant: UnstablePlant,
  model: Model,
  spread: number,
): { pole: number; miss: number } {
  const { states, rest, limits } = plant;
  const at = { ...Object.fromEntries(states.map((name, j) => [name, rest.x[j]])), u: rest.u };
  const [{ re, im }] = linearize(model, { at }).poles;
  const mpc = controller(model, { horizon: 30, limits: { u: [...limits] } });
  const target = rest.x[0] + TARGET * spread;
  const { exact } = closedLoop(
    plant,
    { rows: 300, seed: 0 },
    (seen) => mpc.step(seen, { [states[0]]: target })[0],
  );
  return {
    pole: Math.log(Math.hypot(re, im)) / plant.dt / rest.pole,
    miss: rootMeanSquare(exact.slice(150).map(([value]) => (value - target) / spread)),
  };
}

if (import.meta.main) {
  const seeds = Number(Deno.args[0] ?? 10);
  for (const [name, plant] of Object.entries(UNSTABLE_PLANTS)) {
    const results: ReturnType<typeof judgeUnstable>[] = [];
    for (let seed = 1; seed <= seeds; seed++) {
      const recording = recordUnderFeedback(plant, { rows: ROWS, seed });
      const { model } = await fitOnThreads(recording, { seed }, coreCount());
      results.push(
        judgeUnstable(
          plant,
          model,
          columnDeviations(recording.episodes[0].states, plant.states.length)[0],
        ),
      );
    }
    const passed = results.filter(({ pole, miss }) =>
      Math.abs(pole - 1) <= POLE_TOLERANCE && miss < HELD
    );
    console.log(`${name}: the pole is found and the plant is held in ${passed.length} of ${seeds}`);
    console.log(`  pole ÷ the true one: ${results.map(({ pole }) => pole.toFixed(2)).join(" ")}`);
    console.log(
      `  distance from the target: ${results.map(({ miss }) => miss.toFixed(2)).join(" ")}`,
    );
  }
}
