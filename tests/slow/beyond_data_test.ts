// Records that leave the training data: a gentler swing, and a stronger input.

import { PLANTS, record } from "../../bench/accuracy/plants.ts";
import { createSeries } from "../../estimators/held_out/series.ts";
import { splitSeries } from "../../estimators/held_out/splits.ts";
import { trainingJob } from "../../estimators/refinement/search/jobs.ts";
import { linearStart } from "../../estimators/refinement/starts/linear_start.ts";
import { strongestRidge } from "../../estimators/refinement/training/shrinkage.ts";
import { edmd, evaluate, fit } from "../../mod.ts";
import { regressorCount } from "../../model/refined/state_space.ts";
import { columnDeviations, sumOfSquares } from "../../numerics/linear/matrix.ts";
import { complete } from "../../support/work.ts";
import { assertBelow } from "../helpers/assert_close.ts";
import { QUICK } from "../helpers/plants.ts";

/** The first state's free-run error, in standard deviations of the record. */
function relativeError(model, recording) {
  const [deviation] = columnDeviations(recording.episodes[0].states, recording.states.length);
  return evaluate(model, recording, { warmup: 50 }).freeRun[0] / deviation;
}

Deno.test("a swing's wild start, which no cubic fits, does not spoil its gentle end", () => {
  const pendulum = {
    field: ([theta, omega]) => [omega, -Math.sin(theta) - 0.03 * omega],
    output: (x) => [...x],
    start: [2.2, 0],
    dt: 0.1,
    inputs: [],
  };
  const [{ states }] = record(pendulum, { rows: 2400, seed: 1, noise: 1e-4 }).episodes;
  const part = (from, to) => ({
    states: ["theta", "omega"],
    episodes: [{ states: states.slice(2 * from, 2 * to) }],
  });
  const cubic = { ...QUICK, predictor: edmd({ degree: 3 }), clusters: 1, delays: 0 };
  // The noise alone gives 0.0013.
  assertBelow(relativeError(fit(part(0, 2000), cubic), part(2000, 2400)), 0.003);
});

Deno.test("a bilinear plant holds under a stronger input", () => {
  const plant = PLANTS["heat exchanger"];
  const model = fit(record(plant, { rows: 4500, seed: 1, noise: 0.01 }), QUICK);
  const stronger = (random) => {
    const next = plant.inputs[0](random);
    return () => 1.3 * next();
  };
  const test = record({ ...plant, inputs: [stronger] }, { rows: 2000, seed: 2, noise: 0 });
  assertBelow(relativeError(model, test), 0.015);
});

Deno.test("the strongest ridge shrinks a polynomial's spare weights, at the promised cost", () => {
  // A few tones all but fix the state, so the regressors are nearly collinear.
  const tones = () => {
    let row = 0;
    return () => (row++,
      0.4 * (Math.sin(0.11 * row) + Math.sin(0.173 * row) + Math.sin(0.29 * row)));
  };
  const spring = { ...PLANTS["stiffening spring"], inputs: [tones], disturbance: 0.02 };
  const recording = record(spring, { rows: 5000, seed: 1, noise: 1e-3 });
  const series = createSeries(recording.episodes, { ...recording, feedthrough: false });
  const lesson = { series, ...splitSeries(series, 50)[0], delays: 2 };
  const form = { degree: 3, clusters: 1, hidden: 0, readsInputs: true };
  const options = { horizon: 32, rows: 4000, ridge: 1, seed: 1 };
  const trained = (start, ridge) =>
    complete(trainingJob.run({
      start,
      lesson,
      form,
      gateStart: "k-means",
      schedule: { ...options, horizons: [32], iterations: 12, ridge },
    })).at(-1);
  const linear = complete(linearStart({ order: 3, deadTimes: [0], integrating: [] }, lesson));
  const free = trained(linear, 1);
  const shrunk = trained(free, strongestRidge(free, lesson, options));
  const nonlinearWeights = ({ space }) =>
    sumOfSquares(space.corrections[0].global.subarray(regressorCount(space)));
  const ratio = (measure) => measure(shrunk.dynamics) / measure(free.dynamics);
  assertBelow(ratio(nonlinearWeights), 0.5);
  assertBelow(ratio(({ observer }) => observer.noise[0]), 1.06);
});
