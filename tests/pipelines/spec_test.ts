import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { Plan } from "../../pipelines/engine/plan.ts";
import { BUILT_IN_PIPELINES } from "../../pipelines/spec/built_in.ts";
import { readStudy } from "../../pipelines/spec/study.ts";
import { InputError } from "../../support/input_error.ts";
import { Folder, SMALL_SPEC } from "../helpers/cli.ts";

async function read(spec, request = {}, files = {}) {
  using folder = new Folder({ "spec.yaml": spec, ...files });
  return await readStudy({ pipeline: "spec.yaml", directory: folder.path, ...request });
}

const keysOf = async (...args) =>
  new Plan(await read(...args)).aggregates.map(({ key }) => key).sort();

function assertRefused(promise, message) {
  return assert.rejects(
    promise,
    (error) => error instanceof InputError && (assert.match(error.message, message), true),
  );
}

const FAULTS = [
  ["seeds:", "sedes:", /spec.yaml:2: sedes: unknown key; expected one of .*Did you mean "seeds"/],
  ["system: duffing", "system: dufing", /:1: system: found "dufing".*Did you mean "duffing"/],
  ["system: duffing\n", "", /:1: system: expected a system's name.*found nothing/],
  ["[1, 2]", "[1, 1]", /:2: seeds.1: expected distinct seeds/],
  ["n: 200", "n: many", /:3: sample.n: expected a whole number .*found "many"/],
  ["n: 200", "N: 200", /:3: sample.N: unknown key.*Did you mean "n"/],
  ["dt: 0.05", "dt: -1", /:3: sample.dt: expected a number above 0, found -1/],
  ["sampler: uniform", "samplr: uniform", /:3: sample.samplr: unknown key.*Did you mean "sampler"/],
  ["uniform", "unifrom", /:3: sample.sampler: found "unifrom".*Did you mean "uniform"/],
  [
    "n: 200",
    "n: 200, halfWidths: [1, 2, 3]",
    /sample.halfWidths: expected a number, or a list of 2 for x, v/,
  ],
  ["{ n: 50 }", "{ sd: 50 }", /:3: sample.test.sd: unknown key/],
  ["  methods:", "  method:", /:5: fit.method: unknown key.*"methods"/],
  [
    "  methods:",
    "  restart: 2\n  methods:",
    /:5: fit.restart: unknown key.*Did you mean "restarts"/,
  ],
  [
    "clusters: [2, 3]",
    "clustres: [2, 3]",
    /:7: fit.methods.mix.clustres.*: unknown key.*Did you mean "clusters"/,
  ],
  ["[2, 3]", "[2,\n      0]", /:8: fit.methods.mix.clusters.1: expected a whole number .*found 0/],
  [
    "  methods:",
    "  variants: few\n  methods:",
    /:5: fit.variants: expected this key only directly under a method/,
  ],
  ["[2, 3]", "[]", /:7: fit.methods.mix.clusters: expected values to sweep/],
  [
    "degree: 2, clusters: 1",
    "degree: two, clusters: 1",
    /:6: fit.methods.edmd.degree: expected a whole number/,
  ],
  [
    "predictor: edmd, degree",
    "predictor: taylor, degree",
    /:6: fit.methods.edmd.degree: unknown key/,
  ],
  [
    "predictor: edmd, degree",
    "predictor: ./none.ts, degree",
    /:6: fit.methods.edmd.predictor: there is no file .*none.ts/,
  ],
  [
    "responsibility: cw",
    "responsibility: gm",
    /:7: .*responsibility: found "gm".*Did you mean "gmm"/,
  ],
  ["iterations: 5", "iterations: ", /:7: .*iterations: expected a whole number.*found nothing/],
  ["[1, 5]", "[0.001]", /:8: rollout.horizons.0: expected a time of 1 to .* steps of 0.05/],
  ["[1, 5]", "[1], starts: [[1, 2, 3]]", /:8: rollout.starts.0: expected a state of 2 numbers/],
  ["against: edmd", "against: emdd", /:10: aggregate.compare.0.against: .*Did you mean "edmd"/],
  ["match: [degree]", "match: [degre]", /:10: .*no option "degre".*Did you mean "degree"/],
  [
    "method: mix, against: edmd",
    "method: edmd, against: mix",
    /2 variants of mix fit; add clusters to match/,
  ],
  [
    "rollout:",
    "configs:\n  tiny: { sample: { n: 0 } }\nrollout:",
    /:9: sample.n: expected a whole number/,
  ],
  [
    "rollout:",
    "configs:\n  tiny: { sampel: {} }\nrollout:",
    /:9: configs.tiny.sampel: unknown key/,
  ],
  ["rollout:", "seeds: [3]\nrollout:", /:8: not valid YAML at "seeds: \[3\]"/],
  ["  methods:", "\tmethods:", /:5: not valid YAML.*[Tt]ab/],
  ["seeds:", "extends: ./spec.yaml\nseeds:", /:2: extends: .*leads back to this file/],
  ["seeds:", "version: 2\nseeds:", /:2: version: expected 1, the newest/],
  [
    "  compare:",
    "  tables: { t: { where: { method: mux } } }\n  compare:",
    /:10: aggregate.tables.t.where.method: .*Did you mean "mix"/,
  ],
  [
    "  compare:",
    "  tables: { t: { rows: { a: { method: edmd, clusters: 2 } } } }\n  compare:",
    /:10: .*rows.a: no variant has all of these/,
  ],
  [
    "  compare:",
    "  tables: { t: { published: { edmd q=3: {} } } }\n  compare:",
    /no such row.*Did you mean "edmd q=2"/,
  ],
  [SMALL_SPEC, "", /:1: expected keys such as system/],
];

Deno.test("a wrong spec gets its file, line, key, what was expected and the nearest name", async () => {
  for (const [from, to, message] of FAULTS) {
    await assertRefused(read(SMALL_SPEC.replace(from, to)), message);
  }
});

Deno.test("a wrong flag is named", async () => {
  await assertRefused(
    read(SMALL_SPEC, { set: ["sample.m=3"] }),
    /^--set sample.m=3: sample.m: unknown key/,
  );
  await assertRefused(read(SMALL_SPEC, { set: ["sample"] }), /expected key=value/);
  await assertRefused(
    read(SMALL_SPEC, { methods: ["mx"] }),
    /--methods: found "mx".*Did you mean "mix"/,
  );
  await assertRefused(
    read(SMALL_SPEC, { configs: ["base"] }),
    /--configs: found "base".*"baseline"/,
  );
  await assertRefused(read("", { pipeline: "lorentz" }), /Did you mean "lorenz"/);
  await assertRefused(read("", { pipeline: "other.yaml" }), /other.yaml: there is no such file/);
});

Deno.test("a fault is placed in the file that holds it, also behind an anchor", async () => {
  const base = "fit:\n  methods:\n    a: &shared\n      clusters: -1\n";
  const spec =
    "extends: ./lib/base.yaml\nsystem: duffing\nsample: { sampler: uniform, n: 9, dt: 1 }\n";
  await assertRefused(
    read(spec, {}, { "lib/base.yaml": base }),
    /base.yaml:4: fit.methods.a.clusters/,
  );
  const merged = `${base}    b: { <<: *shared }\n`;
  await assertRefused(
    read(spec, { set: ["fit.methods.a=null"] }, { "lib/base.yaml": merged }),
    /base.yaml:4: fit.methods.b.clusters/,
  );
});

Deno.test("a configuration merges into the baseline, and a new sampler drops the old one's options", async () => {
  const { experiments } = await read(
    "extends: duffing\nconfigs:\n  wide: { sample: { sampler: gaussian, sd: 2 } }",
  );
  const { test, ...train } = experiments[1].spec.sample;
  assert.deepEqual(train, { sampler: "gaussian", sd: 2, n: 4000, dt: 0.05 });
  assert.deepEqual(test, experiments[0].spec.sample.test);
});

Deno.test("comments, key order, labels and the way a file is saved do not change any key", async () => {
  const expected = await keysOf(SMALL_SPEC);
  const forms = [
    `# a comment\n${SMALL_SPEC.replaceAll("mix", "blend")}title: Another title\n`,
    SMALL_SPEC.replace("n: 200, dt: 0.05", "dt: 5e-2, n: 200.0").replace("[1, 5]", "[5, 1]"),
    `\ufeff${SMALL_SPEC.replaceAll("\n", "\r\n")}`,
    Buffer.from(`\ufeff${SMALL_SPEC}`, "utf16le"),
    Buffer.from(`# r\xe9sum\xe9\n${SMALL_SPEC}`, "latin1"),
  ];
  for (const form of forms) assert.deepEqual(await keysOf(form), expected);
  assert.notDeepEqual(await keysOf(SMALL_SPEC.replace("n: 200", "n: 201")), expected);
});

Deno.test("every built-in pipeline is valid, and the baselines hold the study's variants", async () => {
  const counts = {};
  for (const pipeline of BUILT_IN_PIPELINES) {
    const [{ variants, spec }] = (await readStudy({ pipeline, directory: "/" })).experiments;
    assert.equal(spec.seeds.length, 10);
    counts[pipeline] = ["edmd", "cw-edmd", "gmm-edmd", "kmeans-edmd", "cw-taylor", "gmm-taylor"]
      .map((name) => variants.filter(({ method }) => method === name).length);
  }
  assert.deepEqual([counts.pendulum, counts.duffing, counts.lorenz], [[4, 8, 8, 3, 4, 4], [
    4,
    11,
    11,
    3,
    4,
    4,
  ], [2, 8, 8, 6, 4, 4]]);
});

Deno.test("the paper's tables hold its 144 headline cells and the 324 of its ablation", async () => {
  const { experiments, tables } = await readStudy({ pipeline: "paper", directory: "/" });
  const sizes = (name) =>
    tables.find((table) => table.name === name).rows.map(({ cells }) => cells.length);
  assert.equal(experiments.length, 36);
  assert.deepEqual([sizes("headline"), sizes("regimes")], [[36, 36, 72], [192, 120, 12]]);
});

Deno.test("a fault in a list that replaces an inherited one is placed in the later file", async () => {
  const spec = (against) =>
    `extends: duffing
fit:
  methods:
    mine: { predictor: fourier, clusters: 4 }
    base: { predictor: edmd, degree: 3, clusters: 4 }
aggregate:
  compare: [{ method: mine, against: ${against} }]
`;
  await assertRefused(
    read(spec("edmd")),
    /spec.yaml:7: .*4 variants of edmd fit; mine has no degree.*a single variant/,
  );
  const [{ pairs }] = (await read(spec("base"))).experiments;
  assert.deepEqual(pairs.map((pair) => pair.map(({ method }) => method)), [["mine", "base"]]);
});
