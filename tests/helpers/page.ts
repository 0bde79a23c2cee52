// The web page as a user works it.

import { Buffer } from "node:buffer";
import { pathToFileURL } from "node:url";
import { openBrowser } from "../../tools/browser.ts";

/** Opens the page that `app --out` wrote to this path, in a browser that has no network. */
export async function openPage(path) {
  const browser = await openBrowser({ offline: true });
  const { page } = browser;
  page.setDefaultTimeout(60_000);
  await page.goto(pathToFileURL(path).href);
  const button = (name) => page.getByRole("button", { name, exact: true });
  const settled = () => page.getByText("Reading…").waitFor({ state: "detached" });
  const fitted = async () => {
    await button("Cancel").waitFor({ state: "detached" });
    await page.getByText(/^Model \d+ took/).waitFor({ timeout: 1000 });
  };
  return {
    ...browser,
    button,
    settled,
    fitted,
    role: (column) => page.getByLabel(`Role of ${column}`, { exact: true }),
    async choose(files, label = "Choose files") {
      await page.getByLabel(label).setInputFiles(
        Object.entries(files).map(([name, content]) => ({
          name,
          mimeType: "",
          buffer: Buffer.from(content),
        })),
      );
      await settled();
    },
    async drop(name, content) {
      const dataTransfer = await page.evaluateHandle(([name, bytes]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([Uint8Array.from(bytes)], name));
        return transfer;
      }, [name, [...Buffer.from(content)]]);
      await page.dispatchEvent("h1", "drop", { dataTransfer });
      await settled();
    },
    async fit() {
      await button("Fit").click();
      await fitted();
    },
    async download(name) {
      const [file] = await Promise.all([page.waitForEvent("download"), button(name).click()]);
      return Deno.readTextFileSync(await file.path());
    },
  };
}
