// What a one-node Slurm cannot show, with scripts standing in for its commands.

import assert from "node:assert/strict";
import { finished, Folder, SMALL_SPEC, succeeded, until } from "../helpers/cli.ts";

/** Each command notes its arguments, and then does as the test says. */
function cluster(scripts) {
  const folder = new Folder({ "spec.yaml": SMALL_SPEC });
  for (const [name, script] of Object.entries(scripts)) {
    folder.write(`bin/${name}`, `#!/bin/sh\necho "$*" >> "$INIT_CWD/${name}.calls"\n${script}\n`);
    Deno.chmodSync(folder.at(`bin/${name}`), 0o755);
  }
  const args = [
    "run",
    "-A",
    "--config",
    `${folder.project}deno.json`,
    `${folder.project}cli/main.ts`,
    "pipeline",
    "spec.yaml",
    "--executor",
    "slurm",
    "--jobs",
    "1",
  ];
  const env = { PATH: `${folder.at("bin")}:/usr/bin:/bin` };
  const calls = (name) =>
    folder.list(".").includes(`${name}.calls`)
      ? folder.read(`${name}.calls`).trim().split("\n")
      : [];
  return {
    folder,
    calls,
    start: (...more) => folder.start(Deno.execPath(), [...args, ...more], { env }),
  };
}

Deno.test("an empty answer is not the job's end, and results are waited for in the cache", async () => {
  const { folder, calls, start } = cluster({ sbatch: "echo 7", squeue: "" });
  using _ = folder;
  const child = start();
  await until(() => calls("squeue").length >= 3);
  await folder.succeed("pipeline", "spec.yaml", "--shard", "1/1");
  assert.match(succeeded(await finished(child)).stderr, /6 fits computed/);
  assert.ok(calls("squeue").length <= 5);
});

Deno.test("the job's cluster is asked, and a job that goes on is not called cancelled", async () => {
  const { folder, calls, start } = cluster({
    sbatch: "echo '7;far'",
    squeue: "echo 'CLUSTER: far'; echo '1 PENDING'",
    scancel: "",
  });
  using _ = folder;
  const child = start();
  await until(() => calls("squeue").length > 0);
  child.kill("SIGINT");
  assert.match(
    (await finished(child)).stderr,
    /Could not cancel Slurm job 7. Run: scancel --clusters=far 7/,
  );
  assert.ok(
    [...calls("squeue"), ...calls("scancel")].every((call) => call.includes("--clusters=far")),
  );
});

Deno.test("a job that cannot start shows squeue's reason once", async () => {
  const { folder, calls, start } = cluster({
    sbatch: "echo 7",
    squeue: "echo '1 PENDING PartitionTimeLimit'; echo '2 PENDING Priority'",
    scancel: "",
  });
  using _ = folder;
  const child = start();
  await until(() => calls("squeue").length > 1);
  child.kill("SIGINT");
  assert.deepEqual((await finished(child)).stderr.match(/reason is \w+\. It may wait for good/g), [
    "reason is PartitionTimeLimit. It may wait for good",
  ]);
});

Deno.test("a job that has ended is submitted anew, and an array's own tasks are refused", async () => {
  const { folder, calls, start } = cluster({ sbatch: "echo 7", squeue: "echo '1-3%2 CANCELLED'" });
  using _ = folder;
  for (const count of [1, 2]) {
    assert.match((await finished(start())).stderr, /Slurm task 7_1 ended as CANCELLED/);
    assert.equal(calls("sbatch").length, count);
  }
  assert.match((await finished(start("--sbatch=--array=1-9"))).stderr, /give --sbatch=--array=%4/);
});
