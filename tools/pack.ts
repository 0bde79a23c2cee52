// deno-lint-ignore-file no-import-prefix -- Kept out of deno.json, which every user downloads.

// deno task pack FILE. Writes the npm tarball: what `deno pack` makes, plus the command.

import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { create, extract } from "npm:tar@7.5.2";
import { userPath } from "../cli/arguments.ts";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const COMMAND = "cli/main.js";

function edit(path: string, change: (text: string) => string): void {
  Deno.writeTextFileSync(path, change(Deno.readTextFileSync(path)));
}

function pack(file: string, folder: string): void {
  const plain = join(folder, "plain.tgz");
  const { success, stderr } = new Deno.Command(Deno.execPath(), {
    args: ["pack", "--allow-dirty", "--no-source-maps", "--output", plain],
    cwd: ROOT,
  }).outputSync();
  if (!success) throw new Error(`deno pack failed:\n${new TextDecoder().decode(stderr)}`);
  extract({ file: plain, cwd: folder, sync: true });

  const inside = (name: string): string => join(folder, "package", name);
  const additions = { bin: { "cw-edmd": COMMAND }, engines: { node: ">=20.6" } };
  edit(
    inside("package.json"),
    (text) => `${JSON.stringify({ ...JSON.parse(text), ...additions }, null, 2)}\n`,
  );
  edit(inside(COMMAND), (text) => `#!/usr/bin/env node\n${text}`);
  Deno.chmodSync(inside(COMMAND), 0o755);
  const schema = "pipelines/pipeline.schema.json";
  Deno.copyFileSync(join(ROOT, schema), inside(schema));

  Deno.mkdirSync(dirname(file), { recursive: true });
  create({ file, cwd: folder, gzip: true, portable: true, sync: true }, ["package"]);
}

if (Deno.args.length !== 1 || !/\.(tgz|tar\.gz)$/.test(Deno.args[0])) {
  console.error("error: expected the tarball to write, as in: deno task pack cw-edmd.tgz");
  Deno.exit(2);
}
const folder = Deno.makeTempDirSync();
try {
  pack(userPath(Deno.args[0]), folder);
  console.log(`Wrote ${Deno.args[0]}`);
} finally {
  Deno.removeSync(folder, { recursive: true });
}
