import assert from "node:assert/strict";
import { finished, Folder, ROOT, SMALL_SPEC, succeeded } from "../helpers/cli.ts";

Deno.test("a fit is redone when the lock file moves a package that its predictor imports", async () => {
  using folder = new Folder({
    "spec.yaml": SMALL_SPEC.replace(
      "rollout:",
      "    mine: { predictor: ./p.ts, clusters: 1 }\nrollout:",
    ),
    "p.ts":
      'import "npm:ms@2";\nimport { edmd } from "@koopman/cw-edmd";\nexport default edmd({ degree: 1 });',
  });
  const deno = async (...args) => succeeded(await finished(folder.start(Deno.execPath(), args)));
  async function fitsWith(version) {
    const lock = [`--config=${ROOT}deno.json`, `--lock=${folder.at(`${version}.lock`)}`];
    folder.write("pin.ts", `import "npm:ms@${version}";`);
    await deno("run", ...lock, "pin.ts");
    const locked = JSON.parse(folder.read(`${version}.lock`));
    folder.write(
      `${version}.lock`,
      JSON.stringify({ ...locked, specifiers: { ...locked.specifiers, "npm:ms@2": version } }),
    );
    const { stderr } = await deno(
      "run",
      "-A",
      ...lock,
      `${ROOT}cli/main.ts`,
      "pipeline",
      "spec.yaml",
      "--out",
      "out",
    );
    assert.doesNotMatch(stderr, /warning/);
    return JSON.parse(folder.read("out/run.json")).stages.fit.computed;
  }
  assert.deepEqual([await fitsWith("2.1.2"), await fitsWith("2.1.2"), await fitsWith("2.1.3")], [
    8,
    0,
    2,
  ]);
});
