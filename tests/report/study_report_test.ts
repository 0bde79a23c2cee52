import assert from "node:assert/strict";
import { frontierOf } from "../../report/figures/frontier.ts";
import { formatError, formatRatio } from "../../report/labels.ts";
import { AWKWARD_SPEC } from "../helpers/awkward_spec.ts";
import { Folder } from "../helpers/cli.ts";

Deno.test("the frontier holds the points that nothing beats in both size and error", () => {
  const points = [[9, 0.1], [1, Infinity], [2, 5], [2, 4], [5, 4], [7, 6]].map((
    [parameters, error],
  ) => ({ parameters, error }));
  assert.deepEqual(frontierOf(points), [points[3], points[0]]);
});

Deno.test("numbers are short, and a diverged one says so", () => {
  assert.deepEqual([0.00456, 15, Infinity].map((value) => formatError(value)), [
    "4.6e-3",
    "1.5e1",
    "diverged",
  ]);
  assert.deepEqual([0.001, 0.5, 99.7, 1234, Infinity].map(formatRatio), [
    "1e-3×",
    "0.50×",
    "100×",
    "1200×",
    "∞",
  ]);
});

Deno.test("a user's pipeline gets tables and figures", async (test) => {
  using folder = new Folder({ "spec.yaml": AWKWARD_SPEC });
  await folder.computed();

  await test.step("whose numbers are those of the CSV files, beside the published ones", () => {
    const ratios = folder.csv("out/comparisons.csv")
      .filter(({ against, clusters, metric }) =>
        against === "edmd" && clusters === "3" && metric === "one-step"
      );
    const ratio = formatRatio((Number(ratios[0].ratio) + Number(ratios[1].ratio)) / 2);
    const table = folder.read("out/tables/_up.md");
    assert.ok(table.includes("| one-step W/L/T | published | one-step ratio | published |"));
    assert.ok(table.includes(`| \\[few\\] | 0/0/2 | 1/0/1 | ${ratio} | 2.5× |`), table);
    assert.ok(table.includes("| Total | 0/0/4 | 3/0/1 |"));
    const means = folder.csv("out/summary.csv").filter(({ method, degree, metric }) =>
      method === "edmd" && degree === "2" && metric === "one-step"
    );
    const median = formatError((Number(means[0].mean) + Number(means[1].mean)) / 2);
    assert.ok(
      folder.read("out/tables/lorenz-variants.md").includes(`| edmd q=2 | 100 | ${median} |`),
    );
  });

  await test.step("that lead with the finding, and show what diverged", () => {
    assert.match(
      folder.read("out/report.html"),
      /<p class="lead">=1\+1 beats edmd in 0 of 8 paired tests.*fewer than six seeds/,
    );
    assert.match(folder.read("out/figures/lorenz-horizon.svg"), />diverged</);
  });

  await test.step("in which names stay text", () => {
    assert.deepEqual(folder.list("."), [".cw-edmd-cache", "out", "spec.yaml"]);
    for (
      const file of [
        "report.html",
        ...folder.list("out/figures").map((name) => `figures/${name}`),
      ]
    ) {
      assert.doesNotMatch(folder.read(`out/${file}`), /<(b|i|u|script)>/, file);
    }
    assert.match(folder.read("out/figures/lorenz-frontier.svg"), /&lt;b&gt;/);
    const latex = folder.read("out/tables/lorenz-variants.tex");
    assert.ok(latex.includes(String.raw`\textbackslash{}input\{x\} 50\% \$\_\#\&\textbar{}`));
    assert.match(latex, /\\toprule[^]*\\textless\{\}b[^]*\\cdot 10\^\{-\d\}[^]*\\bottomrule/);
    assert.match(folder.read("out/tables/lorenz-variants.md"), /\| \\<b\\> q=2/);
  });

  await test.step("which follow a change of label, though the report is cached", async () => {
    await folder.computed("--set", "aggregate.tables.extra={ title: One more }");
    assert.match(folder.read("out/report.html"), /One more/);
  });
});
