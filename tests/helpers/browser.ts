// deno-lint-ignore-file no-import-prefix -- Kept out of deno.json, which every user downloads.

import { delimiter, join } from "node:path";
import { chromium } from "npm:playwright-core@1.66.0";

function findChromium() {
  const candidates = Deno.env.get("PATH").split(delimiter)
    .flatMap((folder) =>
      ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name))
    );
  const found = Deno.env.get("CHROMIUM") ?? candidates.find((path) => {
    try {
      return Deno.statSync(path).isFile;
    } catch {
      return false;
    }
  });
  if (!found) throw new Error("No Chromium on PATH. Install it, or set CHROMIUM to its path.");
  return found;
}

/** A page in a fresh browser, which records its errors and requests. */
export async function openBrowser() {
  const browser = await chromium.launch({
    executablePath: findChromium(),
    args: [
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
      "--disable-quic",
    ],
  });
  const page = await browser.newPage();
  const errors = [];
  const requests = [];
  page.on(
    "console",
    (message) => ["error", "warning"].includes(message.type()) && errors.push(message.text()),
  );
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("request", (request) => requests.push(request.url()));
  return { page, errors, requests, [Symbol.asyncDispose]: () => browser.close() };
}
