import assert from "node:assert/strict";
import fs from "node:fs";
import { cw, duffing, edmd, gmm, sample, taylor } from "../../mod.ts";
import { Cache } from "../../pipelines/engine/cache.ts";
import { createTask } from "../../pipelines/engine/graph.ts";
import { groupIntoJobs, runJob } from "../../pipelines/engine/job.ts";
import { Plan } from "../../pipelines/engine/plan.ts";
import { readStudy } from "../../pipelines/spec/study.ts";
import { fitModelData } from "../../stages/fit.ts";
import { SharedSteps } from "../../support/shared_steps.ts";
import { Folder, SMALL_SPEC } from "../helpers/cli.ts";
import { fc } from "../helpers/fast_check.ts";

const key = (parameters, { stage = "fit", inputs = [], code = "" } = {}) =>
  createTask({ stage, parameters, inputs }, code).key;
const plain = (value) => JSON.parse(JSON.stringify(value));

function reversed(value) {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(reversed);
  return Object.fromEntries(
    Object.entries(value).reverse().map(([name, item]) => [name, reversed(item)]),
  );
}

Deno.test("two keys are equal exactly when their parameters are, in any order", () => {
  // A small alphabet with the separators in it makes near misses common.
  const text = fc.string({ unit: fc.constantFrom("a", "1", '"', ",", ":"), maxLength: 2 });
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 2 },
      fc.oneof(fc.constantFrom(0, 1, 0.1, true, null), text),
      fc.array(tie("value"), { maxLength: 2 }),
      fc.dictionary(text, tie("value"), { maxKeys: 3 }),
    ),
  }));
  const seen = new Map();
  fc.assert(
    fc.property(value, (parameters) => {
      assert.equal(key(reversed(parameters)), key(parameters));
      if (seen.has(key(parameters))) assert.deepEqual(plain(parameters), seen.get(key(parameters)));
      seen.set(key(parameters), plain(parameters));
    }),
    { seed: 3, numRuns: 5000 },
  );
});

Deno.test("a key covers the stage, the inputs in order, the code and every option", () => {
  const [a, b] = [{ key: "a" }, { key: "b" }];
  const module = (options) => ({ predictor: { location: "x", code: "y", options } });
  const keys = [
    ...[{}, { stage: "score" }, { inputs: [a, b] }, { inputs: [b, a] }, { code: "edited" }].map((
      rest,
    ) => key({}, rest)),
    ...[Infinity, -Infinity, null, "null"].map((width) => key(module({ width }))),
    ...[1, 2].map((location) => key(module({ location, code: 1 }))),
  ];
  assert.equal(new Set(keys).size, keys.length);
});

Deno.test("an entry that is cut, changed or moved reads as missing", () => {
  using folder = new Folder();
  const cache = new Cache(folder.path);
  const address = { stage: "fit", key: "k" };
  const artifact = { values: Float64Array.of(Infinity, NaN, -0, 0.1) };
  cache.write(address, artifact);
  assert.deepEqual(cache.read(address), artifact);
  const bytes = Deno.readFileSync(folder.at("fit/k"));
  folder.write("fit/moved", bytes);
  assert.equal(cache.read({ stage: "fit", key: "moved" }), undefined);
  bytes.forEach((byte, i) => {
    for (const damaged of [bytes.with(i, byte ^ 1), bytes.subarray(0, i)]) {
      folder.write("fit/k", damaged);
      assert.equal(cache.read(address), undefined);
    }
  });
});

Deno.test("a full disk is named, ends the run, and leaves no partial file", async () => {
  using folder = new Folder({ "spec.yaml": SMALL_SPEC });
  const [job] = groupIntoJobs(
    new Plan(await readStudy({ pipeline: "spec.yaml", directory: folder.path })).scores,
  );
  const { writeFileSync } = fs;
  fs.writeFileSync = (path, bytes) => {
    writeFileSync(path, bytes.subarray(0, 9));
    throw Object.assign(new Error("No space left on device"), { code: "ENOSPC" });
  };
  try {
    await assert.rejects(
      runJob(job, new Cache(folder.at("cache"))),
      /cannot write .*cache.*: the disk is full/,
    );
  } finally {
    fs.writeFileSync = writeFileSync;
  }
  assert.deepEqual(folder.list("cache/sample"), []);
});

Deno.test("fits that share their k-means and their partitions are those that do not", () => {
  const { train } = sample(duffing, { sampler: "uniform", n: 300, dt: 0.05 });
  const other = sample(duffing, { sampler: "uniform", n: 300, dt: 0.05, seed: 2 }).train;
  const predictors = [
    edmd({ degree: 1 }),
    edmd({ degree: 3 }),
    taylor({ system: duffing, dt: 0.05 }),
  ];
  const changes = [
    {},
    { psi0: 3 },
    { iterations: 2 },
    { seed: 4 },
    { restarts: 1 },
    { tolerance: 50 },
    { pointsPerFeature: 7 },
    { gate: "variance" },
    { standardize: true },
    { responsibility: cw() },
  ];
  const shared = new SharedSteps();
  for (const [data, change] of [...changes.map((change) => [train, change]), [other, {}]]) {
    for (const predictor of predictors) {
      const options = {
        preset: "paper",
        responsibility: gmm(),
        clusters: 5,
        iterations: 8,
        predictor,
        ...change,
      };
      assert.deepEqual(fitModelData(data, options, shared), fitModelData(data, options));
    }
  }
  const pausesOf = (degree) => {
    let pauses = 0;
    const options = {
      preset: "paper",
      responsibility: gmm(),
      clusters: 4,
      predictor: edmd({ degree }),
      onProgress: () => pauses++,
    };
    fitModelData(train, options, shared);
    return pauses;
  };
  assert.ok(pausesOf(1) > 4 * pausesOf(2));
});
