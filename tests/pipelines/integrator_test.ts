import assert from "node:assert/strict";
import { lorenz, simulate } from "../../mod.ts";
import { dopri } from "../../systems/dopri.ts";
import { assertBelow, assertClose } from "../helpers/assert_close.ts";
import { Folder, parseCsv } from "../helpers/cli.ts";

const SPRING = 'export default { states: ["x", "v"], field: ([x, v]) => [v, -x] };';

Deno.test("dopri follows a known flow at any scale, and says when it cannot", () => {
  const spring = dopri({ states: ["x", "v"], field: ([x, v]) => [v, -x] });
  for (const size of [0, 1e-9, 1, 1e9]) {
    assertClose(spring.flow([size, 0], 3), [size * Math.cos(3), -size * Math.sin(3)], 1e-10);
  }
  const end = (system, steps) =>
    simulate(system, { dt: 0.1 / steps, steps, start: [1, 2, 20] }).episodes[0].states.slice(-3);
  assertClose(end(dopri(lorenz), 1), end(lorenz, 1000), 1e-10);
  assert.throws(() => dopri({ states: ["x"], field: ([x]) => [x * x] }).flow([1], 2), /runs away/);
});

Deno.test("simulate warns of a coarse RK4 step, and dopri mends it", async () => {
  using folder = new Folder({ "spring.js": SPRING });
  const run = (...flags) =>
    folder.succeed("simulate", "./spring.js", "--start", "1,0", "--steps", "5", ...flags);
  const [fine, coarse, adaptive] = await Promise.all([
    run("--dt", "0.1"),
    run("--dt", "1"),
    run("--dt", "1", "--integrator", "dopri"),
  ]);
  assert.match(coarse.stderr, /warning: one RK4 step of 1 .*--integrator dopri/);
  assert.deepEqual([fine.stderr, adaptive.stderr], ["", ""]);
  assertClose(Number(parseCsv(adaptive.stdout).at(-1).x), Math.cos(5), 1e-10);
});

Deno.test("a pipeline's integrator gives both its targets and its true rollouts", async () => {
  using folder = new Folder({
    "spring.js": SPRING,
    "exact.js": "export default (model) => Math.abs(model.predict([1, 0])[0] - Math.cos(1));",
    "spec.yaml": `system: ./spring.js
sample: { sampler: gaussian, n: 20, dt: 1, test: { n: 5 }, integrator: dopri }
fit: { methods: { edmd: { degree: 1, clusters: 1 } } }
score: { metrics: { exact: ./exact.js } }
configs:
  box: { sample: { sampler: uniform, halfWidths: 1 } }
  rk4: { sample: { integrator: rk4 } }
`,
  });
  const { stderr } = await folder.succeed("pipeline", "spec.yaml", "--out", "out");
  assert.equal(stderr.match(/warning: one RK4 step.*integrator: dopri/g).length, 1);
  const value = (config, metric) =>
    Number(
      folder.csv("out/results.csv").find((row) => row.config === config && row.metric === metric)
        .value,
    );
  for (const config of ["baseline", "box"]) {
    assertBelow(value(config, "exact") + value(config, "rollout-5s"), 1e-9);
  }
  assertBelow(1e-3, value("rk4", "exact"));
  await folder.reject(
    ["pipeline", "spec.yaml", "--set", "sample.integrator=euler"],
    /integrator.*rk4, dopri/,
  );
});
