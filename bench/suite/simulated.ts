// deno task bench:plants <folder>. Writes the simulated plants as a suite. Its test parts have no
// noise or disturbance, so an error there is the model's own.

import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { userPath } from "../../cli/arguments.ts";
import type { FlatRecording } from "../../mod.ts";
import { PLANTS, record } from "../accuracy/plants.ts";
import type { SuiteRecord } from "./records.ts";

/** The plants take these in turn, so that no one size of record or noise decides. */
const TRAININGS = [
  { rows: 1500, noise: 0.05 },
  { rows: 500, noise: 0.02 },
  { rows: 3000, noise: 0.1 },
  { rows: 1000, noise: 0.005 },
];
const TEST = { rows: 3000, noise: 0, seed: 1001 };
const WARM_UP = 50;

function csvOf({ states, inputs, episodes: [episode] }: FlatRecording): string {
  const rows = Array.from({ length: episode.states.length / states.length }, (_, k) => [
    ...episode.inputs.subarray(k * inputs.length, (k + 1) * inputs.length),
    ...episode.states.subarray(k * states.length, (k + 1) * states.length),
  ]);
  return [[...inputs, ...states], ...rows].map((row) => `${row}\n`).join("");
}

if (Deno.args.length !== 1) {
  console.error("error: expected the folder to write the suite to");
  Deno.exit(2);
}
const folder = userPath(Deno.args[0]);
mkdirSync(folder, { recursive: true });
const records = Object.entries(PLANTS).map(([words, plant], k): SuiteRecord => {
  const name = words.replaceAll(" ", "-");
  const training = { ...TRAININGS[k % TRAININGS.length], seed: 1 };
  const train = record(plant, training);
  writeFileSync(join(folder, `${name}_train.csv`), csvOf(train));
  writeFileSync(
    join(folder, `${name}_test.csv`),
    csvOf(record({ ...plant, disturbance: 0 }, TEST)),
  );
  return {
    name,
    inputs: [...train.inputs],
    outputs: [...train.states],
    angles: [...train.angles],
    feedthrough: false,
    warmup: WARM_UP,
    horizon: plant.steps,
    train_rows: training.rows,
  };
});
writeFileSync(join(folder, "suite.json"), JSON.stringify(records, undefined, 2));
