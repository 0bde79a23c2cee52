// deno task bench:honesty [seed]. Checks what fit says of itself against fresh records of simulated
// plants: the reported error, the 90% bands, also under larger inputs, and the warnings.

import { fitOnThreads } from "../cli/threads/fit_on_threads.ts";
import { diagnose, forecast, type Model } from "../mod.ts";
import { sourceOf } from "../model/model.ts";
import { difference } from "../numerics/angles.ts";
import { columnDeviations } from "../numerics/linear/matrix.ts";
import { mean, quantile } from "../numerics/statistics/descriptive.ts";
import { coreCount } from "../support/runtime.ts";
import { textTable } from "../support/text_table.ts";
import { forecastsOf, type Plant, PLANTS, record } from "./accuracy/plants.ts";

const TRAINING = { rows: 1500, noise: 0.05, seed: Number(Deno.args[0] ?? 1) };
const FRESH = { ...TRAINING, rows: 20_000, seed: 1000 + TRAINING.seed };
const SHORT_STEPS = 4;
const LARGER_INPUT = 1.5;

interface Check {
  /** The RMSE on the fresh record ÷ the reported one, for the state where they differ most. */
  readonly ratio: number;
  /** The share inside the band, in a run's first steps and in its second half. */
  readonly short: number;
  readonly long: number;
}

function check(plant: Plant, model: Model, reach: number = 1): Check {
  const { assessment, layout: { angles } } = sourceOf(model).data;
  const { steps, warmUp, performance } = assessment!;
  // The same sensor, though an integrator roams further in a longer record.
  const { states, episodes: [exact] } = record(plant, { ...TRAINING, noise: 0 });
  const deviations = columnDeviations(exact.states, states.length);
  const fresh = forecastsOf(
    { ...plant, steps },
    record(plant, { ...FRESH, deviations, reach }),
    warmUp,
  );
  const points = forecast(model, fresh, { warmup: warmUp, uncertainty: true }).flatMap((run) =>
    run.states.slice(1).map((state, step) => {
      const errors = difference(state, run.measured[step + 1], angles);
      const { high } = run.uncertainty?.[step] ?? { high: [] };
      const inside = mean(errors.map((error, j) => Number(Math.abs(error) <= high[j] - state[j])));
      return { step, errors, inside };
    })
  );
  const coverage = (from: number, to: number): number =>
    mean(points.filter(({ step }) => step >= from && step < to).map(({ inside }) => inside));
  const ratios = performance.model.freeRun.map((reported, j) =>
    Math.sqrt(mean(points.map(({ errors }) => errors[j] ** 2))) / reported
  );
  return {
    ratio: ratios.reduce((a, b) => Math.abs(Math.log(b)) > Math.abs(Math.log(a)) ? b : a),
    short: coverage(0, SHORT_STEPS),
    long: coverage(steps / 2, steps),
  };
}

const percent = (share: number): string => `${(100 * share).toFixed(0)}%`;
const results: (Check & { name: string; warnings: string[]; beyond?: number })[] = [];
for (const [name, plant] of Object.entries(PLANTS)) {
  const recording = record(plant, TRAINING);
  const { model } = await fitOnThreads(recording, {}, coreCount());
  results.push({
    name,
    ...check(plant, model),
    beyond: plant.inputs.length > 0 ? check(plant, model, LARGER_INPUT).long : undefined,
    warnings: diagnose(model, recording).warnings.map(({ message }) => message),
  });
}

console.log(textTable([
  ["plant", "fresh ÷ reported", "short", "long", "larger input"],
  ...results.map((
    { name, ratio, short, long, beyond },
  ) => [
    name,
    ratio.toFixed(2),
    percent(short),
    percent(long),
    beyond === undefined ? "" : percent(beyond),
  ]),
]));
const count = (holds: (result: typeof results[number]) => boolean): string =>
  `${results.filter(holds).length} of ${results.length}`;
console.log(`\nWithin a factor of 1.5: ${count(({ ratio }) => ratio <= 1.5 && ratio >= 1 / 1.5)}`);
for (const key of ["short", "long"] as const) {
  const shares = results.map((result) => result[key]);
  console.log(
    `Coverage, ${key}: mean ${percent(mean(shares))}, median ${
      percent(quantile(shares, 0.5))
    }, from 85% to 95% in ${count((result) => Math.abs(result[key] - 0.9) <= 0.05)}`,
  );
}
const driven = results.flatMap(({ beyond }) => beyond ?? []);
console.log(
  `Coverage of 80% or more under ${LARGER_INPUT} times the input: ${
    driven.filter((share) => share >= 0.8).length
  } of ${driven.length}`,
);
console.log(`Warned: ${count(({ warnings }) => warnings.length > 0)}`);
for (const { name, warnings } of results) {
  warnings.forEach((text) => console.log(`  ${name}: ${text}`));
}
