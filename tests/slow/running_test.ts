// Refinement under a signal, on threads and in a pipeline.

import assert from "node:assert/strict";
import { fitOnThreads } from "../../cli/threads/fit_on_threads.ts";
import { saveModel } from "../../mod.ts";
import { assertBelow } from "../helpers/assert_close.ts";
import { Folder } from "../helpers/cli.ts";
import { fitPlant, recordOf } from "../helpers/plants.ts";

Deno.test("refinement stops at its signal", () => {
  const controller = new AbortController();
  const onProgress = (share) => share > 0.3 && controller.abort(new Error("enough"));
  assert.throws(
    () => fitPlant("dry friction", { signal: controller.signal, onProgress }),
    /enough/,
  );
});

Deno.test("any number of threads gives the same file", async () => {
  const recording = recordOf("dry friction", { rows: 200 });
  const text = async (threads) =>
    saveModel((await fitOnThreads(recording, { effort: "quick" }, threads)).model);
  assert.equal(await text(3), await text(1));
});

Deno.test("a pipeline sweeps refine", async () => {
  using folder = new Folder({
    "spec.yaml": `system: duffing
sample: { sampler: trajectory-ensemble, steps: 59, n: 480, dt: 0.1, noise: 0.05 }
fit: { methods: { cubic: { degree: 3, clusters: 1, effort: quick, refine: [false, true] } } }
`,
  });
  await folder.computed();
  const [plain, refined] = folder.csv("out/results.csv").filter(({ metric }) =>
    metric === "one-step"
  );
  assert.deepEqual([plain.refine, refined.refine], ["false", "true"]);
  assertBelow(Number(refined.value), Number(plain.value));
});
