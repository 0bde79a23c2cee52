import assert from "node:assert/strict";
import { join } from "node:path";
import { finished, Folder, ROOT, SMALL_SPEC } from "../helpers/cli.ts";

Deno.test("a disk that fills up during a run is named", async () => {
  using folder = new Folder({ "spec.yaml": SMALL_SPEC, "small/.keep": "" });
  // The mount exists only in the namespace, and ends with it.
  const script = 'mount -t tmpfs -o size=32k tmpfs small && exec "$@"';
  const command = [
    Deno.execPath(),
    "task",
    "-q",
    "-c",
    join(ROOT, "deno.json"),
    "pipeline",
    "spec.yaml",
    "--cache",
    "small",
  ];
  const { code, stderr } = await finished(
    folder.start("unshare", ["--map-root-user", "--mount", "sh", "-c", script, "sh", ...command]),
  );
  assert.match(stderr, /^error: cannot write .*small.*: the disk is full\n$/m);
  assert.equal(code, 1);
});
