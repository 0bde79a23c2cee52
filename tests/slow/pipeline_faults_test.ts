import assert from "node:assert/strict";
import { finished, Folder, SMALL_SPEC, until } from "../helpers/cli.ts";

const LONGER_SPEC = SMALL_SPEC.replace("[1, 2]", "[1, 2, 3, 4, 5, 6]").replace("n: 200", "n: 2000")
  .replace("iterations: 5", "iterations: 150, tolerance: 0");

Deno.test("Ctrl-C and kill -9 lose only the work in flight", async () => {
  using folder = new Folder({ "spec.yaml": LONGER_SPEC });
  const entries = (stage) =>
    folder.list(`.cw-edmd-cache/${stage}`).filter((name) => !name.includes(".")).length;
  for (const [signal, code] of [["SIGINT", 130], ["SIGKILL", 137]]) {
    const before = entries("score");
    const child = folder.spawn("pipeline", "spec.yaml", "--jobs", "1");
    await until(() => entries("score") > before);
    child.kill(signal);
    assert.equal((await finished(child)).code, code);
  }
  const missing = 18 - entries("fit");
  assert.ok(missing > 0 && missing < 18);
  assert.equal((await folder.computed()).fit, missing);
  const resumed = folder.read("out/results.csv");
  await folder.computed("--cache", "fresh");
  assert.equal(folder.read("out/results.csv"), resumed);
});

Deno.test("two runs share a cache, and damaged entries are recomputed", async () => {
  using folder = new Folder({ "spec.yaml": SMALL_SPEC });
  await Promise.all(["a", "b"].map((out) => folder.succeed("pipeline", "spec.yaml", "--out", out)));
  assert.equal(folder.read("a/results.csv"), folder.read("b/results.csv"));
  for (const stage of ["fit", "rollout", "score"]) {
    for (const name of folder.list(`.cw-edmd-cache/${stage}`)) {
      folder.write(`.cw-edmd-cache/${stage}/${name}`, "damaged");
    }
  }
  assert.deepEqual(await folder.computed(), {
    sample: 0,
    fit: 6,
    rollout: 6,
    score: 6,
    aggregate: 0,
  });
  assert.equal(folder.read("out/results.csv"), folder.read("a/results.csv"));
});

Deno.test("an unwritable folder is named before any work", async () => {
  using folder = new Folder({ "spec.yaml": SMALL_SPEC, "file": "" });
  for (const flag of ["--out", "--cache"]) {
    const { code, stderr } = await folder.task("pipeline", "spec.yaml", flag, "file/below");
    assert.match(
      stderr,
      /^error: cannot write to the folder .*file\/below: a file stands where a folder is needed\n$/,
    );
    assert.equal(code, 1);
  }
});

Deno.test("a failed fit is reported, the rest finish, and the exit code is 1", async () => {
  using folder = new Folder({ "spec.yaml": SMALL_SPEC.replace("[2, 3]", "[2, 300]") });
  const { code, stderr } = await folder.task("pipeline", "spec.yaml", "--out", "out");
  assert.match(
    stderr,
    /fit failed for mix q=2 G=300 on duffing, baseline, seeds 1, 2: .*300 clusters need/,
  );
  assert.equal(code, 1);
  assert.deepEqual([...new Set(folder.csv("out/results.csv").map(({ clusters }) => clusters))], [
    "1",
    "2",
  ]);
  assert.equal(JSON.parse(folder.read("out/run.json")).failures.length, 2);
});
