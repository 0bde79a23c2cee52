import { forecastsOf, PLANTS, record } from "../../bench/accuracy/plants.ts";
import { evaluate, fit } from "../../mod.ts";
import { columnDeviations } from "../../numerics/linear/matrix.ts";
import { randomStream } from "../../numerics/statistics/random.ts";

export const QUICK = { refine: true, effort: "quick" };

export function recordOf(name, options) {
  return record(PLANTS[name], { rows: 800, noise: 0.03, seed: 5, ...options });
}

export function fitPlant(name, options) {
  return fit(recordOf(name), { ...QUICK, ...options });
}

export function chosenOf({ candidates }) {
  return candidates.find(({ chosen }) => chosen);
}

/** The worst state's free-run error on a fresh record without noise, in standard deviations. */
export function trueError(model, name) {
  const fresh = recordOf(name, { noise: 0, seed: 6 });
  const deviations = columnDeviations(fresh.episodes[0].states, fresh.states.length);
  const { freeRun } = evaluate(model, forecastsOf(PLANTS[name], fresh, 60), { warmup: 60 });
  return Math.max(...freeRun.map((error, j) => error / deviations[j]));
}

/** Rows from `next(k, normal)`. */
export function generate(count, next, seed = 1) {
  const { normal } = randomStream(seed, "generated rows");
  return Array.from({ length: count }, (_, k) => next(k, normal));
}

export function csvOf(header, rows) {
  return `${header}\n${rows.map((row) => row.join()).join("\n")}\n`;
}
