import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { textTable } from "../../support/text_table.ts";
import { openBrowser } from "../../tools/browser.ts";
import { runScript } from "./measure.ts";

const ROUNDS = 3;

const command = (...args: string[]): Promise<string> => runScript("cli/main.ts", args);

async function seconds(action: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await action();
  return (performance.now() - start) / 1000;
}

async function timesIn(folder: string): Promise<string> {
  const [html, long, short] = ["page.html", "long.csv", "short.csv"].map((name) =>
    join(folder, name)
  );
  const tanks = ["simulate", "two-tanks", "--dt=5", "--noise=0.02"];
  await command("app", "--out", html);
  await command(...tanks, "--steps=99999", "--out", long);
  await command(...tanks, "--steps=1000", "--out", short);

  await using browser = await openBrowser({ offline: true });
  const { page } = browser;
  page.setDefaultTimeout(600_000);
  const choose = async (file: string): Promise<void> => {
    await page.getByLabel("Choose files").setInputFiles(file);
    await page.locator(".column canvas").nth(3).waitFor();
  };
  const rows: string[][] = [];
  for (let round = 1; round <= ROUNDS; round++) {
    await page.goto(pathToFileURL(html).href);
    const plotting = await seconds(() => choose(long));
    await page.reload();
    await choose(short);
    await page.getByLabel("Role of pump").selectOption("input");
    const onPage = await seconds(async () => {
      await page.getByRole("button", { name: "Fit" }).click();
      await page.getByText("Download model").waitFor();
    });
    await page.goto("about:blank");
    const byCommand = await seconds(() =>
      command("fit", short, "--inputs=pump", "--out", join(folder, "model.json"))
    );
    rows.push([
      `${round}`,
      ...[plotting, onPage, byCommand, onPage / byCommand].map((own) => own.toFixed(2)),
    ]);
  }
  return textTable([
    [
      `the page, ${(Deno.statSync(html).size / 1e6).toFixed(2)} MB`,
      "100,000 rows plotted, s",
      "its fit, s",
      "the command's, s",
      "ratio",
    ],
    ...rows,
  ]);
}

/** In Chromium. The page's time includes its report, which the command is not asked for. */
export async function pageTimes(): Promise<string> {
  const folder = Deno.makeTempDirSync({ prefix: "cw-edmd-bench-" });
  try {
    return await timesIn(folder);
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}
