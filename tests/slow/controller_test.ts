import assert from "node:assert/strict";
import { controller, drivenPendulum, fit, sample, simulate, twoTanks } from "../../mod.ts";
import { mean } from "../../numerics/statistics/descriptive.ts";
import { randomStream } from "../../numerics/statistics/random.ts";
import { trueStep } from "../../systems/step.ts";
import { assertBelow, assertClose } from "../helpers/assert_close.ts";
import { Folder } from "../helpers/cli.ts";
import { fc } from "../helpers/fast_check.ts";
import { fixed, modelOf, tanks } from "../helpers/models.ts";
import { generate } from "../helpers/plants.ts";

const PUMP = { horizon: 30, limits: { pump: [0.2, 1.8] } };
const LINEAR_TANKS = fit(tanks(), fixed(1, 1));

/** The true states and the inputs of a loop. `measure` gives what the controller sees. */
function loop(mpc, step, { start, target, steps, measure = (state) => state }) {
  let state = start;
  return generate(steps, (_, normal) => {
    const input = mpc.step(measure(state, normal), target);
    return { input, state: state = step(state, input) };
  });
}

const tail = (run, j) => mean(run.slice(-100).map(({ state }) => state[j]));

Deno.test("a leak and noise leave no offset, with each kind of model", () => {
  const step = trueStep(twoTanks, 5);
  const leaking = (state, [pump]) => step(state, [pump - 0.25]);
  const noisy = (row, normal) => row.map((value) => value + 0.012 * normal());
  const settings = [
    [LINEAR_TANKS, "lower", noisy],
    [fit(tanks({ noise: 0.012 }), fixed(2, 3, { delays: 2 })), "lower", noisy],
    [modelOf("refined linear").model, "lower", ([, lower], normal) => noisy([lower], normal)],
    [
      modelOf("refined in modes").model,
      "p3",
      ([a, b]) => generate(9, (j) => a * Math.sin(j) + b * j + j),
    ],
  ];
  for (const [model, name, measure] of settings) {
    const target = { [name]: name === "lower" ? 1.5 : 1.5 * (Math.sin(3) + 3) + 3 };
    assertClose(
      tail(
        loop(controller(model, PUMP), leaking, { start: [0.5, 0.5], target, steps: 250, measure }),
        1,
      ),
      1.5,
      3e-3,
    );
  }
});

Deno.test("a weak motor swings the pendulum up, and holds it against a bias", () => {
  const { model } = modelOf("refined, with a rotor");
  const step = trueStep(drivenPendulum, 0.1);
  const mpc = controller(model, { horizon: 30, limits: { torque: [-2, 2] } });
  const run = loop(mpc, (state, [torque]) => step(state, [torque + 0.3]), {
    start: [0, 0],
    target: { theta: Math.PI },
    steps: 250,
    measure: ([theta, omega]) => [Math.atan2(Math.sin(theta), Math.cos(theta)), omega],
  });
  assertClose(Math.cos(run.at(-1).state[0]), -1, 1e-8);
  assertClose(run.at(-1).input, [-0.3], 1e-3);
  assert.ok(mpc.plan.converged);
});

/** Two coupled lags, of which the second input is six steps late. The state holds its past. */
const late = (
  [a, b, ...past],
  [u, v],
) => [
  0.9 * a + 0.1 * u + 0.05 * past[5],
  0.8 * b + 0.1 * a - 0.2 * past[5],
  v,
  ...past.slice(0, 5),
];
function lateModel() {
  let state = Array(8).fill(0);
  const inputs = generate(300, (_, normal) => [normal(), normal()]);
  const states = inputs.map((input) => [state.slice(0, 2), state = late(state, input)][0]);
  return fit(
    { states: ["a [m]", "b"], inputs: ["u", "v"], episodes: [{ states, inputs }] },
    fixed(1, 1, { delays: 6 }),
  );
}

Deno.test("two inputs with a dead time reach two targets, within their rates", () => {
  const mpc = controller(lateModel(), {
    horizon: 25,
    limits: { u: [-3, 3], v: [-3, 3] },
    rateLimits: { v: 0.1 },
    weights: { a: 4 },
  });
  const run = loop(mpc, late, {
    start: Array(8).fill(0),
    target: { a: 1, b: -1 },
    steps: 150,
    measure: (state) => state.slice(0, 2),
  });
  assertClose(run.at(-1).state.slice(0, 2), [1, -1], 1e-4);
  assertBelow(
    Math.max(...run.slice(1).map(({ input }, k) => Math.abs(input[1] - run[k].input[1]))),
    0.1 + 1e-12,
  );
});

Deno.test("no nearby plan within the limits is cheaper", () => {
  const rate = 0.15;
  const options = { ...PUMP, rateLimits: { pump: rate }, effort: 1e-4 };
  const mpc = controller(LINEAR_TANKS, options);
  mpc.step([1, 1], { lower: 1.3 });
  const { inputs, states: [start], converged } = mpc.plan;
  const costOf = (plan) =>
    LINEAR_TANKS.rollout(start, { steps: 30, inputs: plan }).states.slice(1).reduce(
      (sum, [, lower]) => sum + (lower - 1.3) ** 2,
      0,
    );
  const { normal, uniform } = randomStream(1, "plans");
  let best = inputs;
  for (let tries = 0; tries < 3000; tries++) {
    const [from, length, shift] = [30 * uniform(), 10 * uniform(), 0.03 * normal()];
    let before;
    const other = best.map(([pump], k) => {
      const wanted = Math.min(
        Math.max(pump + (k > from - 1 && k < from + length ? shift : 0), 0.2),
        1.8,
      );
      return [before = k === 0 ? wanted : Math.min(Math.max(wanted, before - rate), before + rate)];
    });
    if (costOf(other) < costOf(best)) best = other;
  }
  assert.ok(converged);
  assertBelow(costOf(inputs), 1.02 * costOf(best));
});

Deno.test("whatever it is shown, it gives an input within the limits", () => {
  const model = fit(tanks(), fixed(4, 2));
  const wild = fc.oneof(fc.double(), fc.double({ min: 0, max: 3 }));
  fc.assert(
    fc.property(
      fc.array(fc.tuple(wild, wild, fc.double({ min: -1e6, max: 1e6, noNaN: true })), {
        minLength: 3,
        maxLength: 6,
      }),
      (rows) => {
        const mpc = controller(model, { ...PUMP, horizon: 5, rateLimits: { pump: 0.3 } });
        let before;
        for (const [upper, lower, target] of rows) {
          const [pump] = mpc.step([upper, lower], { lower: target });
          assert.ok(
            pump >= 0.2 && pump <= 1.8 && !(Math.abs(pump - before) > 0.3 + 1e-12),
            `${pump}`,
          );
          before = pump;
        }
      },
    ),
    { seed: 3, numRuns: 60 },
  );
  const lost = controller(model, PUMP);
  lost.step([1e30, 1e30], { lower: 1 });
  assert.deepEqual(lost.plan.skipped, ["upper", "lower"]);
  // It finds its way back from one absurd measurement.
  const run = loop(lost, trueStep(twoTanks, 5), {
    start: [1, 1],
    target: { lower: 1.2 },
    steps: 150,
  });
  assertClose(run.at(-1).state[1], 1.2, 1e-3);
});

Deno.test("it says when its plan leaves the data", () => {
  const outsideFor = (lower, high) => {
    const mpc = controller(LINEAR_TANKS, { horizon: 30, limits: { pump: [0.5, high] } });
    mpc.step([1, 1], { lower });
    return mpc.plan.outside;
  };
  assert.deepEqual([outsideFor(1.05, 1.3), outsideFor(8, 6)], [false, true]);
});

Deno.test("options that cannot work are refused by name", () => {
  const refused = (options, message, model = LINEAR_TANKS) =>
    assert.throws(() => controller(model, { ...PUMP, ...options }), message);
  refused({ limits: {} }, /limits: expected \[low, high\] for "pump"/);
  refused({ limits: { pump: [2, 1] } }, /limits.pump: expected a low at or below the high/);
  refused({ weights: { lowr: 1 } }, /weights: found "lowr".*Did you mean "lower"/);
  refused({}, /needs a model with inputs/, fit({ x: [[1], [2], [3]], y: [[2], [3], [4]] }));
  const mpc = controller(LINEAR_TANKS, PUMP);
  assert.throws(
    () => mpc.step([1], { lower: 1 }),
    /measured: expected a number for each of upper, lower/,
  );
  assert.throws(() => mpc.step([1, 1], {}), /target: expected a value for at least one/);
});

Deno.test("each excitation stays in its range, and each row's input is the one that moved it", () => {
  const step = trueStep(twoTanks, 5);
  for (const excitation of ["steps", "multisine", "chirp"]) {
    const { episodes: [{ states, inputs }] } = simulate(twoTanks, {
      dt: 5,
      steps: 400,
      excitation,
    });
    assert.ok(
      Math.min(...inputs) >= 0.2 - 1e-12 && Math.max(...inputs) <= 1.8 &&
        Math.max(...inputs) - Math.min(...inputs) > 1.1,
    );
    assertClose(
      states.slice(2),
      generate(400, (k) => step([...states.slice(2 * k, 2 * k + 2)], [inputs[k]])),
      0,
    );
    const { train: { x, y, inputs: held } } = sample(twoTanks, {
      sampler: "trajectory",
      start: 1,
      n: 50,
      dt: 5,
      excitation,
    });
    assertClose([y, x.slice(2)], [
      generate(50, (k) => step([...x.slice(2 * k, 2 * k + 2)], [held[k]])),
      y.slice(0, -2),
    ], 0);
  }
});

Deno.test("a pipeline closes the loop with each model, and draws it", async () => {
  using folder = new Folder({
    "spec.yaml": `system: two-tanks
sample: { sampler: trajectory, start: 1, n: 300, dt: 5, test: { n: 50 } }
fit: { methods: { linear: { degree: 1, clusters: 1 }, quartic: { degree: 4, clusters: 1 } } }
rollout: { horizons: [50] }
control: { horizon: 20, limits: { pump: [0.2, 1.8] }, start: [0.5, 0.5], target: { lower: 1.5 }, steps: 80 }`,
  });
  // One for each method, and one for the true equations that they share.
  assert.equal((await folder.computed()).rollout, 3);
  const value = (method, metric) =>
    Number(
      folder.csv("out/results.csv").find((row) => row.method === method && row.metric === metric)
        .value,
    );
  assertClose(value("quartic", "control-ratio"), 1, 2e-3);
  assertBelow(value("quartic", "rollout-50s"), value("linear", "rollout-50s"));
  assert.ok(folder.list("out/figures").includes("two-tanks-closed-loop.svg"));
  await folder.reject(
    ["pipeline", "spec.yaml", "--set", "control.target={ level: 1 }"],
    /control.target: found "level"/,
  );
  const zone = [
    "control.limits.lower=[0.8, .inf]",
    "control.prices={ pump: 1 }",
    "control.target={ upper: [0.5, 0.6] }",
    "control.weights={ upper: 0 }",
  ];
  await folder.succeed(
    "pipeline",
    "spec.yaml",
    "--out",
    "out",
    ...zone.flatMap((one) => ["--set", one]),
    "--set",
    "control.target.lower=null",
  );
  assertClose(value("quartic", "control-ratio"), 1, 0.02);
});

Deno.test("told the inputs that it takes over, it leaves a plant at rest alone", () => {
  const options = {
    horizon: 25,
    limits: { u: [-3, 3], v: [-3, 3] },
    initialInputs: { u: 1, v: 2 },
  };
  const start = [2, -1, ...Array(6).fill(2)];
  const run = (more, target) =>
    loop(controller(lateModel(), { ...options, ...more }), late, {
      start,
      target,
      steps: 20,
      measure: (state) => state.slice(0, 2),
    });
  assertClose(run({}, { a: 2, b: -1 }).map(({ input }) => input), generate(20, () => [1, 2]), 1e-4);
  assertClose(run({ rateLimits: { u: 0.1 } }, { a: -2, b: -3 })[0].input[0], 0.9, 1e-12);
});
