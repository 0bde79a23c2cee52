// deno-lint-ignore-file no-import-prefix -- Kept out of deno.json, which every user downloads.

// deno task pack FILE. Writes the npm tarball: what `deno pack` makes, plus the command and the
// page. A name that ends in .whl gets the Python package. With --dist, leaves its contents in
// dist/, for an install from the git repository.

import { cpSync, readdirSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { create, extract } from "npm:tar@7.5.2";
import { userPath } from "../cli/arguments.ts";
import { BUILT_PAGE, webPage } from "../cli/web_page.ts";
import { WHEEL_NAME, wheelOf } from "./wheel.ts";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const COMMAND = "cli/main.js";

function edit(path: string, change: (text: string) => string): void {
  Deno.writeTextFileSync(path, change(Deno.readTextFileSync(path)));
}

function deno(cwd: string, ...args: string[]): void {
  const { success, stderr } = new Deno.Command(Deno.execPath(), { args, cwd }).outputSync();
  if (!success) throw new Error(`deno ${args[0]} failed:\n${new TextDecoder().decode(stderr)}`);
}

/** Leaves the package in `folder`/package. */
async function build(folder: string): Promise<void> {
  const plain = join(folder, "plain.tgz");
  deno(ROOT, "pack", "--allow-dirty", "--no-source-maps", "--output", plain);
  extract({ file: plain, cwd: folder, sync: true });

  const inside = (name: string): string => join(folder, "package", name);
  // `deno pack` would widen each pinned version to a range.
  const { dependencies, engines } = JSON.parse(Deno.readTextFileSync(join(ROOT, "package.json")));
  const additions = { bin: { "cw-edmd": COMMAND }, dependencies, engines };
  edit(
    inside("package.json"),
    (text) => `${JSON.stringify({ ...JSON.parse(text), ...additions }, null, 2)}\n`,
  );
  edit(inside(COMMAND), (text) => `#!/usr/bin/env node\n${text}`);
  Deno.chmodSync(inside(COMMAND), 0o755);
  const schema = "pipelines/pipeline.schema.json";
  Deno.copyFileSync(join(ROOT, schema), inside(schema));
  // The page is built, so only the modules that the command loads are needed.
  for (const name of readdirSync(inside("app"))) {
    if (!name.endsWith(".js")) rmSync(inside(`app/${name}`), { recursive: true });
  }
  Deno.writeTextFileSync(inside(BUILT_PAGE), await webPage());
}

const [target] = Deno.args;
if (Deno.args.length !== 1 || !/^--dist$|\.(tgz|tar\.gz|whl)$/.test(target)) {
  console.error(`error: expected the file to write, such as cw-edmd.tgz or ${WHEEL_NAME}`);
  Deno.exit(2);
}
const folder = Deno.makeTempDirSync();
try {
  await build(folder);
  if (target === "--dist") {
    rmSync(join(ROOT, "dist"), { recursive: true, force: true });
    cpSync(join(folder, "package"), join(ROOT, "dist"), { recursive: true });
  } else {
    const file = userPath(target);
    Deno.mkdirSync(dirname(file), { recursive: true });
    const isWheel = target.endsWith(".whl");
    if (isWheel) {
      // Hoisted, since a wheel cannot hold links.
      deno(
        join(folder, "package"),
        "install",
        "--no-lock",
        "--node-modules-dir=manual",
        "--node-modules-linker=hoisted",
      );
      Deno.writeFileSync(file, wheelOf(ROOT, join(folder, "package")));
    } else create({ file, cwd: folder, gzip: true, portable: true, sync: true }, ["package"]);
    const advice = isWheel && basename(file) !== WHEEL_NAME
      ? `. pip takes it only as ${WHEEL_NAME}`
      : "";
    console.log(`Wrote ${target}${advice}`);
  }
} finally {
  Deno.removeSync(folder, { recursive: true });
}
