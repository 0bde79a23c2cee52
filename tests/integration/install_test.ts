// The three ways in which users get the package, each tried from an empty folder elsewhere.

import assert from "node:assert/strict";
import { join } from "node:path";
import { assertClose } from "../helpers/assert_close.ts";
import { openBrowser } from "../helpers/browser.ts";
import { finished, Folder, ROOT, succeeded } from "../helpers/cli.ts";
import { fixture } from "../helpers/data.ts";
import { codeBlocks } from "../helpers/docs.ts";

const DENO = Deno.execPath();
const { name: NAME, imports: IMPORTS } = JSON.parse(Deno.readTextFileSync(join(ROOT, "deno.json")));
const [{ code: LIBRARY_EXAMPLE }] = codeBlocks("README.md").filter(({ language }) =>
  language === "ts"
);

const run = async (folder, program, args, options) =>
  succeeded(await finished(folder.start(program, args, options)));

function userFolder(files = {}) {
  return new Folder({
    "example.ts": LIBRARY_EXAMPLE,
    "ridge_cubic.ts": Deno.readTextFileSync(join(ROOT, "examples/ridge_cubic.ts")),
    ...files,
  });
}

/** `command` starts the command line, and `script` a program that imports the library. */
async function assertWorks(folder, [program, ...command], script) {
  const mine = "fit.methods.mine={ predictor: ./ridge_cubic.ts, clusters: 2, iterations: 3 }";
  const { stdout } = await run(folder, program, [
    ...command,
    "pipeline",
    "duffing",
    "--seeds",
    "1,42",
    "--set",
    mine,
  ]);
  assert.match(stdout, /^cw-edmd q=3 G=8 +800 +\d\.\d\de-5[^]*^mine G=2/m);
  assert.match(folder.read("results/duffing/report.html"), /<svg/);
  await run(folder, program, [...command, "pipeline", "duffing", "--seeds", "1,42"]);
  assert.equal(JSON.parse(folder.read("results/duffing/run.json")).stages.fit.computed, 0);
  assert.match((await run(folder, DENO, ["run", ...script, "example.ts"])).stdout, /0\.2996/);
}

function serve(respond) {
  return Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (request) => {
    try {
      const path = decodeURIComponent(new URL(request.url).pathname);
      const type = { ts: "application/typescript", js: "text/javascript", html: "text/html" };
      return new Response(respond(path), {
        headers: { "content-type": type[path.split(".").at(-1)] ?? "text/plain" },
      });
    } catch {
      return new Response("not found", { status: 404 });
    }
  });
}

Deno.test("from the packed tarball", async (test) => {
  using folder = userFolder({
    "package.json": '{ "type": "module" }',
    "model.json": fixture("model-v1.json"),
  });
  await run(folder, DENO, ["pack", "--allow-dirty", "--output", folder.at("package.tgz")], {
    cwd: ROOT,
  });
  await run(folder, "npm", ["install", "--no-audit", "./package.tgz"]);
  const installed = folder.at(`node_modules/${NAME}`);
  const { start, inputs, expected } = JSON.parse(fixture("model-v1-predictions.json"));
  const rollout = `loadModel(text).rollout(${JSON.stringify(start)}, ${
    JSON.stringify({ steps: 5, inputs })
  }).states`;

  await test.step("the pipeline and the library run", () =>
    assertWorks(folder, [DENO, "run", "-A", `${installed}/cli/main.js`], ["--check"]));

  await test.step("only what is needed ships", () => {
    assert.deepEqual(
      ["tests", "bench", "tools", "docs", "numerics/kernels/assembly"].flatMap((name) =>
        folder.list(`node_modules/${NAME}/${name}`)
      ),
      [],
    );
  });

  await test.step("Node predicts from the light entry point", async () => {
    const script = `import { loadModel } from "${NAME}/predict";
      const text = (await import("node:fs")).readFileSync("model.json", "utf8");
      console.log(JSON.stringify(${rollout}));`;
    assertClose(
      JSON.parse((await run(folder, "node", ["--input-type=module", "--eval", script])).stdout),
      expected.states,
    );
  });

  await test.step("so does Chromium, with no import map and so no dependency", async () => {
    await using server = serve((path) =>
      path === "/index.html"
        ? '<link rel="icon" href="data:,">'
        : Deno.readTextFileSync(installed + path)
    );
    await using browser = await openBrowser();
    await browser.page.goto(`http://127.0.0.1:${server.addr.port}/index.html`);
    const text = JSON.stringify(fixture("model-v1.json"));
    assertClose(
      await browser.page.evaluate(
        `import("/predict.js").then(({ loadModel }, text = ${text}) => ${rollout})`,
      ),
      expected.states,
    );
    assert.deepEqual(browser.errors, []);
  });
});

Deno.test("from deno install -g on a clone", async () => {
  using source = new Folder();
  using folder = userFolder();
  source.copyProject();
  const git = (...args) =>
    run(source, "git", ["-c", "user.name=test", "-c", "user.email=test@example.invalid", ...args], {
      cwd: source.project,
    });
  await git("init");
  await git("add", ".");
  await git("commit", "--message", "A copy");
  await run(source, "git", ["clone", `file://${source.project}`, "clone"]);
  const [{ code }] = codeBlocks("README.md").filter(({ code }) => code.includes("deno install -g"));
  const install = code.split("\n").find((line) => line.startsWith("deno install -g")).split(" #")[0]
    .trim().split(" ").slice(1);
  await run(source, DENO, install, {
    cwd: source.at("clone"),
    env: { DENO_INSTALL_ROOT: source.at("home") },
  });
  await assertWorks(folder, [source.at("home/bin/cw-edmd")], [
    "--config",
    source.at("clone/deno.json"),
  ]);
});

Deno.test("from modules served over HTTP, as JSR serves them", async () => {
  using source = new Folder();
  source.copyProject();
  // On publishing, bare specifiers become those of the import map.
  const rewrite = (text) =>
    text.replace(
      /(?<= from )"([^."][^"]*)"/g,
      (quoted, name) => IMPORTS[name] ? `"${IMPORTS[name]}"` : quoted,
    );
  await using server = serve((path) => rewrite(source.read(`project${path}`)));
  const base = `http://127.0.0.1:${server.addr.port}`;
  using folder = userFolder({
    "deno.json": JSON.stringify({ imports: { [NAME]: `${base}/mod.ts` }, lock: false }),
  });
  await assertWorks(folder, [
    DENO,
    "run",
    "-A",
    "--config=deno.json",
    `--reload=${base}`,
    `${base}/cli/main.ts`,
  ], [
    "--allow-import",
  ]);
});
