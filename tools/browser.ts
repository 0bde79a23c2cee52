// deno-lint-ignore-file no-import-prefix -- Kept out of deno.json, which every user downloads.

// A real browser, for the tests and the benchmark of the page.

import { delimiter, join } from "node:path";
import { type BrowserContextOptions, chromium, type Page } from "npm:playwright-core@1.66.0";

/** The first of these on PATH, unless the variable names one. */
export function findBrowser(variable: string, names: readonly string[]): string {
  const candidates = Deno.env.get("PATH")!.split(delimiter)
    .flatMap((folder) => names.map((name) => join(folder, name)));
  const found = Deno.env.get(variable) ?? candidates.find((path) => {
    try {
      return Deno.statSync(path).isFile;
    } catch {
      return false;
    }
  });
  if (!found) {
    throw new Error(`No ${names[0]} on PATH. Install it, or set ${variable} to its path.`);
  }
  return found;
}

export interface Browser extends AsyncDisposable {
  readonly page: Page;
  readonly errors: readonly string[];
  readonly requests: readonly string[];
}

/** A page in a fresh Chromium, which records its errors and requests. */
export async function openBrowser(options: BrowserContextOptions = {}): Promise<Browser> {
  const browser = await chromium.launch({
    executablePath: findBrowser("CHROMIUM", ["chromium", "chromium-browser", "google-chrome"]),
    args: [
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
      "--disable-quic",
    ],
  });
  const page = await browser.newPage(options);
  const errors: string[] = [];
  const requests: string[] = [];
  page.on(
    "console",
    (message) => ["error", "warning"].includes(message.type()) && errors.push(message.text()),
  );
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("request", (request) => requests.push(request.url()));
  return { page, errors, requests, [Symbol.asyncDispose]: () => browser.close() };
}
