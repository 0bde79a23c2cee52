// deno task bench:equations [section …]. Fits to simulated plants whose true parameters are known.

import { fit, type FitOptions, linearize, type Model, type Recording } from "../../mod.ts";
import { fitOnThreads } from "../../cli/threads/fit_on_threads.ts";
import { geometricMean, median, rootMeanSquare } from "../../numerics/statistics/descriptive.ts";
import { parametersOf } from "../../report/model/equation_text.ts";
import { coreCount } from "../../support/runtime.ts";
import { runSections } from "../sections.ts";
import { CHANGES, testError, weekAfter } from "./changes.ts";
import { guessed, type Plant, PLANTS, recordOf } from "./plants.ts";

/** The standard errors within which the truth should lie 19 times in 20. */
const INTERVAL = 1.96;

/**
 * A fit has converged if each parameter is within this share of the truth, or within four errors.
 */
const NEAR = 0.05;

const seeds = (count: number): number[] => Array.from({ length: count }, (_, k) => k + 1);
const held = (misses: readonly number[]): string =>
  `${misses.filter((miss) => Math.abs(miss) < INTERVAL).length} of ${misses.length}`;

function timed(recording: Recording, options: FitOptions = {}): { model: Model; seconds: number } {
  const start = performance.now();
  return { model: fit(recording, options), seconds: (performance.now() - start) / 1000 };
}

function parameters(): string {
  const all: number[] = [];
  const lines = PLANTS.map((plant) => {
    const fits = seeds(20).map((seed) => {
      const options = { equations: guessed(plant, seed), correction: false };
      const { model, seconds } = timed(recordOf(plant, { seed }), options);
      const gaps = Object.entries(parametersOf(model)!).map(([name, { value, error }]) => ({
        share: Math.abs(value / plant.truth[name] - 1),
        errors: (value - plant.truth[name]) / error,
      }));
      const hasConverged = gaps.every(({ share, errors }) =>
        share < NEAR || (Math.abs(errors) < 4 && share < 0.5)
      );
      return { seconds, hasConverged, misses: gaps.map(({ errors }) => errors) };
    });
    const misses = fits.flatMap((one) => one.misses);
    all.push(...misses);
    return `${plant.name}: ${fits.filter((one) => one.hasConverged).length} of 20 converge; ` +
      `${held(misses)} intervals hold; ${median(fits.map((one) => one.seconds)).toFixed(2)} s`;
  });
  return ["Parameters, from guesses that are three times off", ...lines, `in all: ${held(all)}`]
    .join("\n");
}

async function gainOf(plant: Plant, seed: number): Promise<{ miss: number; error: number }> {
  const recording = recordOf(plant, { seed, rows: 600, noise: 0.05 });
  const { model } = await fitOnThreads(recording, { effort: "quick" }, coreCount());
  const u = (plant.input!.low + plant.input!.high) / 2;
  const { gain, errors } = linearize(model, { at: { u } });
  const truth = plant.gain!(u, plant.truth);
  return { miss: (gain?.[0][0] ?? NaN) / truth - 1, error: (errors?.gain?.[0][0] ?? NaN) / truth };
}

async function gains(): Promise<string> {
  const all: number[] = [];
  const lines = ["Gains of models that were fitted without equations"];
  for (const plant of PLANTS.filter(({ gain }) => gain)) {
    const found: { miss: number; error: number }[] = [];
    for (const seed of seeds(25)) found.push(await gainOf(plant, seed));
    const misses = found.map(({ miss, error }) => miss / error);
    all.push(...misses);
    const [stated, real] = [
      median(found.map(({ error }) => error)),
      rootMeanSquare(found.map(({ miss }) => miss)),
    ]
      .map((share) => `${(100 * share).toFixed(1)}%`);
    lines.push(
      `${plant.name}: ${held(misses)} intervals hold; stated error ${stated}, real ${real}`,
    );
  }
  return [...lines, `in all: ${held(all)}`].join("\n");
}

function updates(): string {
  const lines = [
    "Updates from 200 rows: the test error of the update, the old model and a new fit",
  ];
  const ratios: number[] = [];
  let wins = 0;
  for (const plant of new Set(CHANGES.map((change) => change.plant))) {
    const { model: from } = timed(recordOf(plant, { seed: 1 }));
    const none = { name: `${plant.name}, no change`, plant, truth: plant.truth };
    for (const change of [...CHANGES.filter((one) => one.plant === plant), none]) {
      const { rows, test } = weekAfter(change, 1);
      const [update, fresh] = [timed(rows, { from }), timed(rows)];
      const errors = [update.model, from, fresh.model].map((model) => testError(model, test));
      wins += Number(change !== none && errors[0] < Math.min(errors[1], errors[2]));
      ratios.push(update.seconds / fresh.seconds);
      lines.push(`${change.name}: ${errors.map((error) => error.toPrecision(3)).join(", ")}`);
    }
  }
  const time = geometricMean(ratios).toFixed(2);
  return [...lines, `it beats both in ${wins} of ${CHANGES.length}, in ${time} of a fit's time`]
    .join("\n");
}

await runSections({ parameters, gains, updates });
