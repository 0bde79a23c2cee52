import assert from "node:assert/strict";
import { join } from "node:path";
import { finished, Folder, ROOT, SMALL_SPEC, succeeded, until } from "../helpers/cli.ts";
import { startSlurm } from "../helpers/slurm.ts";

const NAME = `it's a "spec" $(touch pwned) %a.yaml`;
const OUT = "out's `touch pwned` 100%j";

/** Fits wait while the file `hold` exists, so that a test can act on a running task. */
const WAITING = `import { edmd } from "@koopman/cw-edmd";
const inner = edmd({ degree: 1 }), isHeld = () => [...Deno.readDirSync(".")].some(({ name }) => name === "hold");
export default {
  name: "waiting", predict: inner.predict, parameterCount: inner.parameterCount,
  fit(data) {
    while (isHeld()) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
    return inner.fit(data);
  },
};`;

/** Leaves the rest of the stream to be read. */
async function readUntil(stream, pattern) {
  let text = "";
  for await (const bytes of stream.values({ preventCancel: true })) {
    text += new TextDecoder().decode(bytes);
    if (pattern.test(text)) break;
  }
  return text;
}

Deno.test("--executor slurm, on a real Slurm", async (test) => {
  await using cluster = await startSlurm();
  const spec = SMALL_SPEC.replace(
    "rollout:",
    "    waits: { predictor: ./waiting.ts, clusters: 2, iterations: 5, preset: paper }\nrollout:",
  );
  using folder = new Folder({ [NAME]: spec, "waiting.ts": WAITING });
  const args = ["pipeline", NAME, "--seeds", "1,2,3,4", "--set", "title=a 'b' \"c\"; touch pwned"];
  const config = `--config=${join(ROOT, "deno.json")}`;
  await folder.succeed(...args, "--out", "local", "--cache", "local cache");

  const slurmArgs = (
    cache,
    ...more
  ) => [...args, "--out", OUT, "--cache", cache, "--executor", "slurm", "--jobs", "2", ...more];
  const submit = (...rest) =>
    cluster.start(folder, Deno.execPath(), "task", "--quiet", config, ...slurmArgs(...rest));
  const queue = async () =>
    (await cluster.call("squeue", "--noheader", "--array", "--format=%i %T %j")).split("\n").filter(
      Boolean,
    );
  const latestLog = (task) => {
    const script = folder.list(`${OUT}/slurm`).findLast((name) => name.endsWith(".sh"));
    return script.replace(/\.sh$/, `-task-${task}.log`);
  };
  // Slurm calls a task running before its script has started.
  const bothRunning = () =>
    until(async () =>
      (await queue()).filter((line) => line.includes("RUNNING")).length === 2 &&
      [1, 2].every((task) => folder.list(`${OUT}/slurm`).includes(latestLog(task)))
    );
  const assertSameAsLocal = () =>
    assert.equal(folder.read(`${OUT}/results.csv`), folder.read("local/results.csv"));

  await test.step("gives a local run's bytes, and odd names stay text", async () => {
    assert.match(
      succeeded(await finished(submit("a 'cache'"))).stderr,
      /Submitted Slurm job \d+, an array of 2[^]*16\/16 fits/,
    );
    assertSameAsLocal();
    assert.equal(JSON.parse(folder.read(`${OUT}/run.json`)).stages.fit.computed, 16);
    assert.ok(!folder.list(".").includes("pwned"));
    assert.doesNotMatch(succeeded(await finished(submit("a 'cache'"))).stderr, /Submitted/);
  });

  await test.step("passes options on, names a killed task with its log, and resumes", async () => {
    folder.write("hold", "");
    const child = submit("second", "--sbatch=--job-name=my sweep", "--sbatch=--time=5");
    await bothRunning();
    const [task, , ...name] = (await queue())[0].split(" ");
    assert.equal(name.join(" "), "my sweep");
    await cluster.call("scancel", task);
    await until(async () => (await queue()).length === 1);
    Deno.removeSync(folder.at("hold"));
    const { code, stderr } = await finished(child);
    const [, log] =
      stderr.match(new RegExp(`Slurm task ${task} ended as CANCELLED. Its log is (.*)`)) ??
        assert.fail(stderr);
    assert.ok(Deno.statSync(log).isFile);
    assert.equal(code, 1);
    assert.match(succeeded(await finished(submit("second"))).stderr, /an array of 1\./);
    assertSameAsLocal();
  });

  await test.step("names a task that ran out of time", async () => {
    folder.write("hold", "");
    const child = submit("third", "--sbatch=--time=5");
    await bothRunning();
    // Slurm counts in minutes, so the end is brought forward.
    for (const line of await queue()) {
      await cluster.call("scontrol", "update", `JobId=${line.split(" ")[0]}`, "EndTime=now+2");
    }
    const [, log] = (await finished(child)).stderr.match(
      /Slurm task \d+_\d ended as TIMEOUT. Its log is (.*)/,
    );
    assert.match(Deno.readTextFileSync(log), /DUE TO TIME LIMIT/);
  });

  const FILTERS = {
    SQUEUE_PARTITION: "other",
    SQUEUE_USERS: "nobody",
    SCANCEL_PARTITION: "other",
    SCANCEL_STATE: "SUSPENDED",
  };
  const direct = (cache) =>
    cluster.startWith(
      FILTERS,
      folder,
      Deno.execPath(),
      "run",
      "-A",
      config,
      join(ROOT, "cli/main.ts"),
      ...slurmArgs(cache),
    );

  await test.step("cancels its job on Ctrl-C, whatever filters the environment sets", async () => {
    const child = direct("fourth");
    await bothRunning();
    child.kill("SIGINT");
    const { code, stderr } = await finished(child);
    assert.deepEqual([code, /Cancelled Slurm job/.test(stderr)], [130, true]);
    await until(async () => (await queue()).length === 0);
  });

  await test.step("finds its job again after a dropped connection, and keeps a requeued task's log", async () => {
    const first = direct("sixth");
    await bothRunning();
    first.kill("SIGHUP");
    await finished(first);
    const [task] = (await queue())[0].split(" ");
    const [job, index] = task.split("_");
    const log = `${OUT}/slurm/${latestLog(index)}`;
    Deno.writeTextFileSync(folder.at(log), "the first attempt\n", { append: true });
    await cluster.call("scontrol", "requeue", task);
    const second = direct("sixth");
    assert.match(
      await readUntil(second.stderr, /Slurm job \d+,/),
      new RegExp(`Waiting for Slurm job ${job},`),
    );
    await until(async () => (await queue()).includes(`${task} PENDING cw-edmd`));
    // Slurm would wait two minutes. It fails a task that starts in the second of its requeueing.
    await cluster.call("scontrol", "update", `JobId=${task}`, "StartTime=now+2");
    Deno.removeSync(folder.at("hold"));
    assert.doesNotMatch(succeeded(await finished(second)).stderr, /Submitted/);
    assert.match(folder.read(log), /the first attempt[^]*fits/);
    assertSameAsLocal();
  });

  await test.step("throttles its array, under a module system's variables and a quiet sbatch", async () => {
    await until(async () => (await queue()).length === 0);
    folder.write("hold", "");
    const env = { ...FILTERS, LD_RUN_PATH: "/opt/lib", SBATCH_WAIT: "1" };
    const child = cluster.startWith(
      env,
      folder,
      Deno.execPath(),
      "task",
      "--quiet",
      config,
      ...slurmArgs("seventh", "--sbatch=--array=%1", "--sbatch=--quiet"),
    );
    await until(async () =>
      /JobArrayTaskLimit/.test(await cluster.call("squeue", "--noheader", "--format=%r"))
    );
    Deno.removeSync(folder.at("hold"));
    succeeded(await finished(child));
    assertSameAsLocal();
  });

  await test.step("hints at the largest array", async () => {
    assert.match(
      (await finished(submit("eighth", "--jobs", "12"))).stderr,
      /MaxArraySize.*Lower --jobs/,
    );
  });

  await test.step("shows why sbatch refused", async () => {
    const { code, stderr } = await finished(submit("fifth", "--sbatch=--partition=none"));
    assert.deepEqual([code, /sbatch did not submit the job: .*invalid partition/i.test(stderr)], [
      1,
      true,
    ]);
  });
});
