import assert from "node:assert/strict";
import { duffing, lorenz, pendulum, sample } from "../mod.ts";
import { columnDeviations, columnMeans, toRows } from "../numerics/linear/matrix.ts";
import { trueStep } from "../systems/step.ts";
import { assertClose } from "./helpers/assert_close.ts";
import { randomRows } from "./helpers/data.ts";

for (const [name, system] of Object.entries({ duffing, lorenz, pendulum })) {
  Deno.test(`${name}'s Jacobian is the derivative of its field`, () => {
    for (const x of randomRows(5, system.states.length)) {
      const moved = (j, step) => system.field(x.with(j, x[j] + step));
      const slopes = x.map((_, i) =>
        x.map((_, j) => (moved(j, 1e-5)[i] - moved(j, -1e-5)[i]) / 2e-5)
      );
      assertClose(system.jacobian(x), slopes, 1e-8);
    }
  });
}

Deno.test("halving RK4's step divides its error by 16", () => {
  const rotation = { states: ["a", "b"], field: ([a, b]) => [-b, a] };
  const error = (steps) => {
    const [a, b] = Array(steps).fill().reduce(trueStep(rotation, 1 / steps), [1, 0]);
    return Math.hypot(a - Math.cos(1), b - Math.sin(1));
  };
  assertClose(error(20) / error(40), 16, 0.01);
});

Deno.test("each sampler has the mean and spread that its options give", () => {
  const cases = [
    [{ sampler: "uniform", center: [1, 0], halfWidths: [3, 6] }, [1, 0], [3 ** 0.5, 12 ** 0.5]],
    [{ sampler: "gaussian", center: [1, -1], sd: [2, 1] }, [1, -1], [2, 1]],
    [
      { sampler: "gaussian-mixture", centers: [[0, 0], [0, 2]], sd: 0.5, weights: [3, 1] },
      [0, 0.5],
      [0.5, 1],
    ],
    [{ sampler: "periodic-noise", center: [1, 0], amplitudes: [2, 0], sd: 1 }, [1, 0], [
      3 ** 0.5,
      1,
    ]],
  ];
  for (const [options, means, deviations] of cases) {
    const { x } = sample(pendulum, { ...options, n: 20000, dt: 0.05 }).train;
    assertClose([columnMeans(x, 2), columnDeviations(x, 2)], [means, deviations], 0.03);
  }
});

Deno.test("a trajectory's test set continues it, unless it names a sampler", () => {
  const options = { sampler: "trajectory", skip: 10, n: 20, dt: 0.01 };
  const { train, test } = sample(lorenz, options);
  assert.deepEqual(train.x.subarray(3), train.y.subarray(0, -3));
  assert.deepEqual(test.x.subarray(0, 3), train.y.subarray(-3));
  const apart = sample(lorenz, { ...options, test: { sampler: "trajectory", skip: 30, n: 5 } });
  assert.deepEqual(apart.train, train);
  assert.notDeepEqual(apart.test.x.subarray(0, 3), train.y.subarray(-3));
});

Deno.test("an ensemble keeps each trajectory's start and steps, with angles unwrapped", () => {
  const options = {
    sampler: "trajectory-ensemble",
    center: [3, 3],
    halfWidths: 0.1,
    steps: 4,
    n: 15,
    dt: 0.1,
  };
  const { train } = sample(pendulum, options);
  const [x, y] = [toRows(train.x, 2), toRows(train.y, 2)];
  assert.deepEqual(x.flatMap((state, i) => `${state}` === `${y[i - 1]}` ? [] : [i]), [0, 5, 10]);
  assert.ok(x[4][0] > Math.PI);
});

Deno.test("a step that blows up is named", () => {
  assert.throws(
    () => sample(lorenz, { sampler: "trajectory", n: 100, dt: 1 }),
    /not finite.*lower dt/,
  );
});
