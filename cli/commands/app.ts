import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { SIGNATURE } from "../../app/document.ts";
import { writeOutput } from "../../support/files.ts";
import { checkOutputs, type OutputKind } from "../../support/outputs.ts";
import { Command, forceOption, outputOf, userPath } from "../arguments.ts";
import { say, show } from "../output.ts";
import { webPage } from "../web_page.ts";

const LOOPBACK = "127.0.0.1";

const PAGE: OutputKind = {
  name: "an earlier copy of the page",
  startsWith: (text) => text.startsWith("<!doctype html>") && text.includes(SIGNATURE),
};

/** On a free port. It has the one page, and reads nothing else. */
async function serve(page: string): Promise<void> {
  const server = createServer(({ method, url }, response) => {
    const isPage = url?.split("?")[0] === "/" && (method === "GET" || method === "HEAD");
    if (isPage) response.writeHead(200, { "content-type": "text/html; charset=utf-8" }).end(page);
    else response.writeHead(404).end();
  });
  await once(server.listen(0, LOOPBACK), "listening");
  show(`http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`);
  say("Open that address in a browser. Only this machine can reach it. Ctrl+C stops it.");
}

async function run({ out, force }: { out?: string; force?: boolean }): Promise<void> {
  checkOutputs(outputOf("--out", out, PAGE), { inputs: [], force });
  const page = await webPage();
  if (out === undefined) return serve(page);
  writeOutput(userPath(out), page);
  say(`Wrote ${out}`);
}

export const command: Command = new Command("app")
  .description("serve the web page on this machine, or write it as one file")
  .option("--out <file.html>", "write the page, which then works from disk with no network")
  .addOption(forceOption())
  .action(run);
