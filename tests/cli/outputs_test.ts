// No command loses a user's file, or its own work.

import assert from "node:assert/strict";
import { join } from "node:path";
import { finished, Folder, ROOT, SMALL_SPEC, succeeded } from "../helpers/cli.ts";

const DATA = `t,x\n${Array.from({ length: 30 }, (_, k) => `${k},${0.9 ** k}\n`).join("")}`;
const SYSTEM =
  'export default { states: ["x"], domain: { center: [0], halfWidths: [1] }, field: ([x]) => [-x] };\n';
const FIT = ["fit", "b.csv", "--degree", "1", "--clusters", "1"];

Deno.test("inputs are never replaced, and files of another kind only by force", async () => {
  const files = {
    "a.csv": DATA,
    "b.csv": DATA,
    "page.html": "<p>mine",
    "sys.js": SYSTEM,
    "results.csv": DATA,
    "spec.yaml":
      "data: results.csv\nsample: { folds: 2 }\nfit: { methods: { edmd: { degree: 1, clusters: 1 } } }\n",
  };
  using folder = new Folder({ ...files, "empty.json": "", "old.json": "notes" });
  await Promise.all([
    folder.reject([...FIT, "--out", "a.csv"], /--out a.csv .* not a model file.*--force/),
    folder.reject([...FIT, "--out", "b.csv", "--force"], /another file of this command/),
    folder.reject(
      [...FIT, "--out", "m.json", "--report", "page.html"],
      /--report page.html .* not one of these reports/,
    ),
    folder.reject(
      ["simulate", "./sys.js", "--out", "sys.js", "--force"],
      /another file of this command/,
    ),
    folder.reject(["simulate", "duffing", "--out", "a.csv"], /not a simulation/),
    folder.reject(
      ["pipeline", "duffing", "--out", "."],
      /results.csv in --out .* not a pipeline's results/,
    ),
    folder.reject(
      ["pipeline", "spec.yaml", "--out", ".", "--force"],
      /another file of this command/,
    ),
    folder.succeed(...FIT, "--out", "empty.json"),
    folder.succeed(...FIT, "--out", "old.json", "--force"),
  ]);
  for (const [name, text] of Object.entries(files)) assert.equal(folder.read(name), text);
  assert.equal(folder.read("old.json"), folder.read("empty.json"));

  Deno.chmodSync(folder.at("old.json"), 0o640);
  await folder.succeed(...FIT, "--out", "old.json", "--delays", "1");
  assert.equal(Deno.statSync(folder.at("old.json")).mode & 0o777, 0o640);
});

Deno.test("a pipeline removes what its earlier run left, and nothing else", async () => {
  const withTable = (name) =>
    `${SMALL_SPEC}  tables: { ${name}: { against: edmd, where: { method: mix } } }\n`;
  using folder = new Folder({ "spec.yaml": withTable("first"), "out/tables/mine.md": "mine" });
  await folder.computed();
  assert.ok(folder.list("out/tables").includes("first.tex"));
  folder.write("spec.yaml", withTable("second"));
  await folder.computed();
  assert.deepEqual(folder.list("out/tables").filter((name) => /first|second|mine/.test(name)), [
    "mine.md",
    "second.md",
    "second.tex",
  ]);
  folder.write("spec.yaml", withTable("mine"));
  await folder.reject(
    ["pipeline", "spec.yaml", "--out", "out"],
    /mine.md in --out .* not from an earlier run/,
  );
  assert.equal(folder.read("out/tables/mine.md"), "mine");
});

Deno.test("a closed or full terminal loses no model", async () => {
  using folder = new Folder({ "b.csv": DATA });
  const command = [
    Deno.execPath(),
    "run",
    "-A",
    "-c",
    join(ROOT, "deno.json"),
    join(ROOT, "cli/main.ts"),
    ...FIT,
  ];
  const run = (script) => finished(folder.start("sh", ["-c", script, "sh", ...command]));
  const [closed, full] = await Promise.all([
    run('"$@" --out closed.json 2>&1 | true'),
    run('"$@" --out full.json >/dev/full'),
  ]);
  succeeded(closed);
  assert.equal(full.code, 1);
  assert.match(full.stderr, /^error: cannot write standard output: the disk is full$/m);
  assert.match(folder.read("closed.json"), /cw-edmd-model/);
  assert.equal(folder.read("full.json"), folder.read("closed.json"));
});
