// Large requests stream or are refused. A small heap shows what is kept.

import assert from "node:assert/strict";
import { edmd, fit, saveModel } from "../../mod.ts";
import { finished, Folder, ROOT, SMALL_SPEC, succeeded } from "../helpers/cli.ts";
import { read, ring } from "../helpers/files.ts";
import { csvOf, generate } from "../helpers/plants.ts";

async function inSmallHeap(folder, ...args) {
  const deno = ["run", "-A", "--v8-flags=--max-old-space-size=96", "--config", `${ROOT}deno.json`];
  succeeded(
    await finished(
      folder.start(Deno.execPath(), [...deno, `${ROOT}cli/main.ts`, ...args], { stdout: "piped" }),
    ),
  );
}

Deno.test("long forecasts, simulations and horizons keep only what they need", async () => {
  const content = csvOf("x,v", generate(50, (i) => ring(i / 10)));
  const model = fit(read(content), { predictor: edmd({ degree: 1 }), clusters: 1, delays: 0 });
  using folder = new Folder({
    "a.csv": content,
    "m.json": saveModel(model),
    "spec.yaml": SMALL_SPEC,
  });
  await inSmallHeap(folder, "predict", "m.json", "a.csv", "--steps", "1500000");
  await inSmallHeap(
    folder,
    "simulate",
    "duffing",
    "--episodes",
    "400000",
    "--steps",
    "1",
    "--out",
    "s.csv",
  );
  assert.equal(folder.read("s.csv").split("\n").length, 800_002);
  await inSmallHeap(
    folder,
    "pipeline",
    "spec.yaml",
    "--seeds",
    "1",
    "--methods",
    "edmd",
    "--set",
    "rollout={horizons: [75000], starts: [0]}",
  );
});

Deno.test("what could never finish is refused before any work", async () => {
  const range = (length) => JSON.stringify(generate(length, (i) => i + 1));
  using folder = new Folder({ "spec.yaml": SMALL_SPEC });
  const dry = (
    ...sets
  ) => ["pipeline", "spec.yaml", "--dry-run", ...sets.flatMap((set) => ["--set", set])];
  await folder.reject(
    dry(`seeds=${range(1000)}`, `fit.methods.mix.clusters=${range(300)}`),
    /301000 fits.*limit is 200000/,
  );
  await folder.reject(dry("fit.methods.mix.restarts=1000000000"), /restarts.*from 1 to 10000/);
  const x = new Float64Array(1e5).map((_, i) => i);
  let progress = 0;
  assert.throws(
    () =>
      fit({ x, y: x, dimension: 1 }, {
        preset: "paper",
        clusters: 5000,
        onProgress: () => progress++,
      }),
    /MiB in one piece, and the limit is 4096/,
  );
  assert.equal(progress, 0);
});

Deno.test("a module that throws gives one line, and no stack trace", async () => {
  using folder = new Folder({
    "sys.ts":
      'let calls = 0;\nexport default { states: ["x"], field() { if (++calls > 9) throw new Error("no fuel"); return [1]; } };',
  });
  const { code, stderr } = await folder.task("simulate", "./sys.ts");
  assert.equal(code, 1);
  assert.match(stderr, /^error: no fuel \(thrown in .*sys.ts:2\)\n$/);
});
