// What predictive control is chosen for: limits, preview, measured disturbances and prices.

import assert from "node:assert/strict";
import { controller } from "../../mod.ts";
import { mean, rootMeanSquare } from "../../numerics/statistics/descriptive.ts";
import { assertBelow, assertClose } from "../helpers/assert_close.ts";
import { controlled, modelOfPlant, PLANTS, runLoop } from "../helpers/loops.ts";
import { generate } from "../helpers/plants.ts";

const { room, cart, pipe, mixer, rod, drum } = PLANTS;
const column = (run, j) => run.map(({ state }) => state[j]);
const peak = (values) => Math.max(...values.map(Math.abs));
const ahead = (k, signal) => generate(30, (step) => signal(k + step));

const HEATING = {
  limits: { heater: [0, 1] },
  disturbances: ["outdoor"],
  initialInputs: { heater: 1 / 3 },
};
const PUMPING = { limits: { pump: [-3, 3] }, initialInputs: { pump: 0 }, disturbances: ["draw"] };
const BALANCING = { limits: { push: [-5, 5] }, disturbances: ["wind"] };
const MIXING = { limits: { u: [-3, 3], v: [-3, 3] } };
const PUSHING = { limits: { force: [-1, 1] } };

const LIMITED = {
  cart: [cart, PUSHING, { pos: 2 }, {}, 0.5],
  "plant with two inputs": [mixer, MIXING, { a: 2 }, {}, 0.3],
  "plant with a dead time": [pipe, PUMPING, { level: 1 }, { disturbances: { draw: 0 } }, 1.3],
  "unstable plant": [rod, BALANCING, { tilt: 1 }, { disturbances: { wind: 0 } }, 0.4],
};

for (const [name, [plant, options, target, context, most]] of Object.entries(LIMITED)) {
  Deno.test(`a state's limit is kept on the way to a target: ${name}`, () => {
    const run = (limits) =>
      controlled(
        plant,
        { ...options, limits: { ...options.limits, ...limits } },
        120,
        () => [target, context],
      );
    const kept = run({ [plant.states[1]]: [-most, most] });
    assertBelow(1.5 * most, peak(column(run({}), 1)));
    assertBelow(peak(column(kept, 1)), 1.02 * most);
    assertClose(kept.at(-1).state[0], Object.values(target)[0], 0.02);
    assert.deepEqual(kept.flatMap(({ plan }) => plan.exceeded), []);
  });

  Deno.test(`preview at least halves a tracking error: ${name}`, () => {
    const wave = (k) => 0.5 * Math.sin(0.1 * k);
    const errorWith = (seen) =>
      rootMeanSquare(
        column(controlled(plant, options, 200, (k) => [{ [plant.states[0]]: seen(k) }, context]), 0)
          .map((value, k) => value - wave(k + 1)).slice(60),
      );
    const previewed = errorWith((k) => ahead(k + 1, wave));
    assertBelow(previewed, 0.5 * errorWith((k) => wave(k + 1)));
    assertBelow(previewed, 0.005 + (plant === cart ? 0 : 0.02));
  });
}

/** The least RMS error of a PID with static feedforward, over a grid of gains on the true plant. */
function bestPid(plant, { limits, target, rest, forward, disturbance }) {
  const [low, high] = Object.values(limits)[0];
  const gains = [0.03, 0.1, 0.3, 1, 3, 10];
  return Math.min(...gains.flatMap((p) =>
    [0, 0.02, 0.1].flatMap((i) =>
      [0, 2, 5].map((d) => {
        let [sum, before] = [0, 0];
        const run = runLoop(plant, 150, (k, [value]) => {
          const error = target - value;
          const wanted = rest + forward * (disturbance(k) - disturbance(0)) +
            p * (error + i * (sum += error) + d * (error - before));
          before = error;
          return [Math.min(Math.max(wanted, low), high), disturbance(k)];
        });
        return rootMeanSquare(column(run, 0).map((value) => value - target)) || Infinity;
      })
    )
  ));
}

const DISTURBED = {
  room: [room, HEATING, {
    target: 20,
    rest: 1 / 3,
    forward: -1 / 30,
    disturbance: (k) => k < 50 ? 10 : -2,
  }],
  "plant with a dead time": [pipe, PUMPING, {
    target: 0,
    rest: 0,
    forward: 0.5,
    disturbance: (k) => k < 50 ? 0 : 2,
  }],
  "unstable plant": [rod, BALANCING, {
    target: 0,
    rest: 0,
    forward: -0.5,
    disturbance: (k) => k < 50 ? 0 : 2,
  }],
};

for (const [name, [plant, options, task]] of Object.entries(DISTURBED)) {
  Deno.test(`a measured disturbance is met as a PID with feedforward meets it: ${name}`, () => {
    const { target, disturbance } = task;
    const errorsWith = (seen, effort) =>
      column(
        controlled(
          plant,
          { ...options, effort },
          150,
          (k) => [{ [plant.states[0]]: target }, { disturbances: { [plant.inputs[1]]: seen(k) } }],
        ),
        0,
      )
        .map((value) => value - target);
    // That PID pays nothing for moving its input.
    const eager = rootMeanSquare(errorsWith(disturbance, 1e-4));
    const [told, forewarned] = [disturbance, (k) => ahead(k, disturbance)].map((seen) =>
      peak(errorsWith(seen))
    );
    assertBelow(eager, bestPid(plant, { ...options, ...task }) + plant.noise / 2);
    // Only where the input acts later than the disturbance is there more than noise left to gain.
    assertBelow(forewarned, plant === pipe ? 0.2 * told : told + plant.noise);
    if (plant === room) assertBelow(told, 0.3);
  });
}

Deno.test("a price keeps a room at its lowest limit, and a limit that cannot be kept is named", () => {
  const runAt = (outdoor, price) =>
    controlled(
      room,
      { ...HEATING, limits: { heater: [0, 1], temp: [18, Infinity] }, prices: { heater: price } },
      100,
      () => [{}, { disturbances: { outdoor } }],
    );
  for (const price of [0.2, 500]) {
    const run = runAt(5, price);
    assertClose(mean(column(run, 0).slice(50)), 18, 0.1 / 18);
    assertBelow(17.88, Math.min(...column(run, 0)));
    assert.deepEqual(run.at(-1).plan.exceeded, []);
  }
  const { input, plan } = runAt(-20, 0.2).at(-1);
  assert.deepEqual([input, plan.exceeded], [[1, -20], ["temp"]]);
});

Deno.test("an input's target takes up the freedom that the states leave", () => {
  const { input, state } = controlled(mixer, MIXING, 150, () => [{ a: 1, v: 0.5 }]).at(-1);
  assertClose([state[0], input[1]], [1, 0.5], 0.02);
});

Deno.test("after manual mode it takes over from what was applied", () => {
  const mpc = controller(modelOfPlant(mixer), {
    horizon: 30,
    ...MIXING,
    rateLimits: { u: 0.1, v: 0.1 },
  });
  const manual = { u: -1, v: 1 };
  const run = runLoop(mixer, 260, (k, measured) => {
    const wanted = mpc.step(measured, { a: 1, b: 0 }, k > 0 && k <= 80 ? { applied: manual } : {});
    if (k === 80) assertClose(mpc.plan.states[0], measured, 0.02);
    return k < 80 ? [manual.u, manual.v] : wanted;
  });
  assertClose(run[80].input[0], -0.9, 1e-9);
  assertBelow(Math.max(...column(run, 0)), 1.1);
  assertClose(run.at(-1).state, [1, 0], 0.02);
});

Deno.test("a bad reading is skipped and flagged, and a real jump is followed", () => {
  const runWith = (read, outdoor = () => 10) => {
    const mpc = controller(modelOfPlant(room), { horizon: 30, ...HEATING });
    const skipped = [];
    const run = runLoop(room, 120, (k, [temp]) => {
      const [heater] = mpc.step([read(k, temp)], { temp: 20 }, {
        disturbances: { outdoor: outdoor(k) },
      });
      skipped.push(...mpc.plan.skipped.map((name) => `${name} ${k}`));
      return [heater, 10];
    });
    return { skipped, errors: column(run, 0).map((value) => value - 20) };
  };
  for (const bad of [[40], [0], [40, 41, 42, 43, 44]]) {
    const { skipped, errors } = runWith((k, temp) => bad.includes(k) ? -9999 : temp);
    assert.deepEqual(skipped, bad.map((k) => `temp ${k}`));
    assertBelow(peak(errors), bad[0] > 0 ? 0.1 : 1);
  }
  const outside = runWith((_, temp) => temp, (k) => k === 40 ? -9999 : k === 50 ? NaN : 10);
  assert.deepEqual(outside.skipped, ["outdoor 40"]);
  assertBelow(peak(outside.errors), 0.1);
  const shifted = runWith((k, temp) => temp + (k < 40 ? 0 : 4));
  assert.deepEqual(shifted.skipped, ["temp 40"]);
  assertClose(shifted.errors.slice(100), Array(20).fill(-4), 0.02);
});

Deno.test("a short horizon does no harm to a plant that first goes the wrong way", () => {
  const [brief, short, long] = [5, 20, 120].map((horizon) =>
    rootMeanSquare(
      column(
        controlled(drum, { horizon, limits: { feed: [-3, 3] } }, 300, () => [{ level: 0.5 }]),
        0,
      ).map((value) => value - 0.5),
    )
  );
  assertBelow(Math.max(brief, short), 1.1 * long);
});

Deno.test("an input that it is told of keeps its rate limit, though another is unknown", () => {
  const options = { ...MIXING, rateLimits: { u: 0.1, v: 0.1 }, initialInputs: { u: 0 } };
  const [{ input: [u, v] }] = controlled(mixer, options, 1, () => [{ a: 2, b: -2 }]);
  assertBelow(Math.abs(u), 0.1 + 1e-12);
  assertBelow(1, Math.abs(v));
});

Deno.test("what cannot work is refused by name, and leaves the controller as it was", () => {
  const make = (options) => controller(modelOfPlant(pipe), { horizon: 30, ...PUMPING, ...options });
  for (
    const [options, message] of [
      [{ horizon: 5 }, /more than the dead time of 6 steps/],
      [{ horizon: 5, disturbances: [], limits: { pump: [-3, 3], draw: [0, 0] } }, /dead time of 6/],
      [{ limits: { pump: [0, Infinity] } }, /"pump", found an open side/],
      [{ prices: { draw: 1 } }, /prices: "draw" is a disturbance/],
      [{ disturbances: ["level"] }, /disturbances: found "level"/],
    ]
  ) assert.throws(() => make(options), message);
  const mpc = make();
  const told = { disturbances: { draw: 1 } };
  for (
    const [target, context, message] of [
      [{ level: 1 }, undefined, /expected a first value of "draw"/],
      [{ level: 1 }, { disturbance: { draw: 1 } }, /unknown key.*"disturbances"/],
      [{ level: 1 }, 5, /expected a map of keys/],
      [{ level: [] }, told, /target.level: expected/],
      [{ draw: 1 }, told, /"draw" is a disturbance/],
      [{ level: 1 }, { disturbances: { pump: 1 } }, /"pump" is set by the controller/],
    ]
  ) assert.throws(() => mpc.step([0, 0], target, context), message);
  assert.deepEqual(mpc.step([0, 0], { level: 1 }, told), make().step([0, 0], { level: 1 }, told));
});
