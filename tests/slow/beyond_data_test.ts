// Records that leave the training data: a gentler swing, and a stronger input.

import { PLANTS, record } from "../../bench/accuracy/plants.ts";
import { edmd, evaluate, fit, loadModel, saveModel } from "../../mod.ts";
import { createModel, sourceOf } from "../../model/model.ts";
import { columnDeviations } from "../../numerics/linear/matrix.ts";
import { assertBelow } from "../helpers/assert_close.ts";
import { fitPlant, generate, QUICK } from "../helpers/plants.ts";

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
  const errors = [1, 2, 3].map((seed) =>
    relativeError(fit(part(0, 2000), { ...cubic, seed }), part(2000, 2400))
  );
  // The noise alone gives 0.0013. Only some trials are robust, and not every search keeps one.
  assertBelow(Math.min(...errors), 0.004);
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

Deno.test("a dead zone holds under twice the input, and does not fade to a line so soon", () => {
  // A fade from 1.6 to 2.4 half-widths gives 0.12.
  const wider = record(PLANTS["dead zone"], { rows: 2000, seed: 2, noise: 0, reach: 2 });
  assertBelow(relativeError(fitPlant("dead zone"), wider), 0.07);
});

Deno.test("the band widens under inputs that the data never had, and only there", () => {
  const model = loadModel(saveModel(fitPlant("heat exchanger", { effort: "normal" })));
  const { data, predictor } = sourceOf(model);
  const alone = createModel({ ...data, rivals: undefined }, predictor);
  const wideningAt = (flow) => {
    const options = { steps: 60, inputs: generate(100, () => [flow]), uncertainty: true };
    const [own, plain] = [model, alone].map((one) =>
      one.rollout(generate(30, () => [0.2]), options).uncertainty.at(-1)
    );
    return (own.high[0] - own.low[0]) / (plain.high[0] - plain.low[0]);
  };
  assertBelow(wideningAt(1.5), 1.1);
  assertBelow(1.5, wideningAt(6));
});
