import { existsSync, readFileSync } from "node:fs";
import { documentText } from "../app/document.ts";
import { bundle } from "../support/runtime.ts";

/** Where the npm package holds the page, since Node has no bundler. */
export const BUILT_PAGE = "app/page.html";

const inPackage = (path: string): URL => new URL(`../${path}`, import.meta.url);

export async function webPage(): Promise<string> {
  const built = inPackage(BUILT_PAGE);
  if (built.protocol === "file:" && existsSync(built)) return readFileSync(built, "utf8");
  return await documentText({
    page: bundle(inPackage("app/ui/main.tsx")),
    worker: bundle(inPackage("app/worker/main.ts")),
  });
}
