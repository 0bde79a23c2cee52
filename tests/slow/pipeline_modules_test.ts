import assert from "node:assert/strict";
import { Plan } from "../../pipelines/engine/plan.ts";
import { shareOut } from "../../pipelines/engine/shard.ts";
import { readStudy } from "../../pipelines/spec/study.ts";
import { Folder, SMALL_SPEC } from "../helpers/cli.ts";

const withMethods = (...methods) =>
  SMALL_SPEC.replace("rollout:", `${methods.map((line) => `    ${line}\n`).join("")}rollout:`);

const predictor = (overrides) =>
  `import { edmd } from "@koopman/cw-edmd";
const { fit, predict, parameterCount } = edmd({ degree: 1 });
export default { name: "mine", fit, predict, parameterCount, ${overrides} };`;

Deno.test("a user's modules run on the workers, and an edit refits only what uses it", async () => {
  using folder = new Folder({
    "spec.yaml": `${
      withMethods(
        "mine: { predictor: ./my dir/p.ts, responsibility: ./r.ts, clusters: 2, power: [1, 2] }",
      )
    }score: { metrics: { size: { name: ./m.ts, factor: 10 } } }`
      .replace("system: duffing", "system: { name: ./s.ts, rate: 2 }"),
    "my dir/p.ts":
      `import { edmd } from "@koopman/cw-edmd";\nimport { extra } from "./deep/helper.ts";
export const defaults = { power: 1 };\nexport default ({ power }) => edmd({ degree: power + extra });`,
    "my dir/deep/helper.ts": "export const extra = 0;",
    "r.ts":
      "export default { name: 'sharp', weigh(scores) { scores.forEach((score, i) => scores[i] = 2 * score); } };",
    "s.ts":
      "export const defaults = { rate: 1 };\nexport default ({ rate }) => ({ states: ['a', 'b'], domain: { center: [0, 0], halfWidths: [1, 1] }, field: ([a, b]) => [b, -rate * Math.sin(a)] });",
    "m.ts":
      "export const defaults = { factor: 1 };\nexport default (model, _inputs, { factor }) => factor * model.parameterCount;",
  });
  const sizes = () =>
    folder.csv("out/summary.csv").filter(({ method, metric }) =>
      method === "mine" && metric === "size"
    ).map(({ power, mean }) => [power, mean]);
  assert.equal((await folder.computed()).fit, 10);
  assert.deepEqual(sizes(), [["1", "270"], ["2", "1080"]]);

  folder.write("my dir/deep/helper.ts", "export const extra = 1;");
  assert.equal((await folder.computed()).fit, 4);
  assert.deepEqual(sizes(), [["1", "1080"], ["2", "3000"]]);
  folder.write("m.ts", `${folder.read("m.ts")} // edited`);
  const { fit, score } = await folder.computed();
  assert.deepEqual([fit, score], [0, 10]);
  await folder.reject(
    ["pipeline", "spec.yaml", "--set", "fit.methods.mine.powr=3"],
    /powr: unknown key.*Did you mean "power"/,
  );
});

Deno.test("a module that fails in a fit is named with its method and cell, and the rest finish", async () => {
  const faults = {
    throws: ["fit() { throw new Error('no luck'); }", /no luck/],
    nan: ["predict: (p, x, out) => out.fill(NaN)", /predictor "mine" gave NaN/],
    short: ["predict: (p, x, out) => out[0] = 0", /did not write all 2 states/],
    opaque: ["fit: (data) => ({ ...fit(data), f() {} })", /parameters.f: .*found a function/],
    exits: ["fit: () => Deno.exit(3)", /worker exited/],
  };
  using folder = new Folder({
    "spec.yaml": withMethods(
      ...Object.keys(faults).map((name) => `${name}: { predictor: ./${name}.ts, clusters: 2 }`),
    ),
  });
  for (const [name, [code]] of Object.entries(faults)) folder.write(`${name}.ts`, predictor(code));
  const { code, stderr } = await folder.task(
    "pipeline",
    "spec.yaml",
    "--out",
    "out",
    "--seeds",
    "1",
  );
  for (const [name, [, message]] of Object.entries(faults)) {
    assert.match(
      stderr.split("\n").find((line) =>
        line.includes(`for ${name} G=2 on duffing, baseline, seed 1:`)
      ) ?? stderr,
      message,
    );
  }
  assert.equal(code, 1);
  assert.deepEqual([...new Set(folder.csv("out/results.csv").map(({ method }) => method))], [
    "edmd",
    "mix",
  ]);
});

Deno.test("a module that cannot be used at all is a fault of the spec", async () => {
  const faults = [
    ["export const x = 1;", /:8: fit.methods.mine.predictor: .*expected a default export/],
    [
      "export default { name: 'half', fit() {} };",
      /mine.predictor: expected a predictor.*with name, fit, predict/,
    ],
    ["export default () => { throw new Error('bad option'); };", /mine.predictor: .*bad option/],
    ["export default {;", /mine.predictor: cannot load/],
  ];
  await Promise.all(faults.map(async ([code, message]) => {
    using folder = new Folder({
      "spec.yaml": withMethods("mine: { predictor: ./p.ts }"),
      "p.ts": code,
    });
    await folder.reject(["pipeline", "spec.yaml"], message);
  }));
  using folder = new Folder({ "s.ts": "export default { states: ['a', 'b'], field: () => [1] };" });
  await folder.reject(
    ["simulate", "./s.ts"],
    /not a usable system. field: expected a list of 2, found \[1\]/,
  );
});

Deno.test("shards divide the work evenly, and a plain run computes only what they left", async () => {
  const loads = shareOut(new Plan(await readStudy({ pipeline: "lorenz", directory: "/" })), 7).map((
    jobs,
  ) => jobs.reduce((sum, { cost }) => sum + cost, 0));
  assert.ok(Math.max(...loads) < 1.01 * Math.min(...loads));

  using folder = new Folder({ "spec.yaml": SMALL_SPEC });
  await Promise.all(
    ["1/3", "3/3"].map((shard) => folder.succeed("pipeline", "spec.yaml", "--shard", shard)),
  );
  assert.deepEqual(folder.list("results"), []);
  const left = 6 - folder.list(".cw-edmd-cache/fit").length;
  assert.match(
    (await folder.succeed("pipeline", "spec.yaml", "--shard", "2/3", "--dry-run")).stdout,
    new RegExp(`^fit +0 +${left}$`, "m"),
  );
  assert.ok(left > 0 && left < 6);
  assert.equal((await folder.computed()).fit, left);
  const sharded = folder.read("out/results.csv");
  await folder.computed("--cache", "fresh");
  assert.equal(folder.read("out/results.csv"), sharded);
  await folder.reject(["pipeline", "spec.yaml", "--shard", "0/3"], /I from 1 to N/);
});

Deno.test("a module that is loaded by a computed name gets a warning, and a plain one none", async () => {
  const warningsFor = async (line) => {
    using folder = new Folder({
      "spec.yaml": withMethods("mine: { predictor: ./p.ts }"),
      "p.ts": `${line}\n${predictor("")}`,
      "a.ts": "",
    });
    return [
      ...(await readStudy({ pipeline: "spec.yaml", directory: folder.path })).hasher.warnings,
    ];
  };
  for (
    const line of [
      'await import("./" + "a.ts");',
      'const name = "a"; await import(`./${name}.ts`);',
    ]
  ) {
    assert.match(
      (await warningsFor(line))[0],
      /p.ts loads a module by a computed name, which the cache cannot track/,
    );
  }
  assert.deepEqual(await warningsFor('await import("./a.ts");'), []);
});
