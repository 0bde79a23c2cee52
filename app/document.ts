// The one HTML file, around its two scripts.

import { STYLE } from "../report/style.ts";
import { WORKER_SCRIPT } from "./protocol.ts";
import { PAGE_STYLE } from "./style.ts";

/** The text by which an earlier copy of the page is known. */
export const SIGNATURE = '<meta name="generator" content="cw-edmd app">';

/** Either of these would end a script's element early, or keep it from ending. */
const inline = (script: string): string => script.replace(/<(?=\/script|!--)/gi, "\\x3c");

async function digestOf(script: string): Promise<string> {
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(script));
  return `'sha256-${btoa(String.fromCharCode(...new Uint8Array(digest)))}'`;
}

/** Its policy lets only these scripts run, and forbids every request. */
export async function documentText(scripts: { page: string; worker: string }): Promise<string> {
  const page = inline(scripts.page);
  const policy = [
    "default-src 'none'",
    `script-src ${await digestOf(page)} 'wasm-unsafe-eval'`,
    "worker-src blob:",
    "style-src 'unsafe-inline'",
    "img-src data:",
    "base-uri 'none'",
    "form-action 'none'",
  ];
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
${SIGNATURE}
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy.join("; ")}">
<link rel="icon" href="data:,">
<title>cw-edmd: from measurements to a model</title>
<style>${STYLE}${PAGE_STYLE}</style>
</head>
<body>
<noscript>This page does all its work in your browser, so it needs JavaScript.</noscript>
<div id="page"></div>
<script type="text/plain" id="${WORKER_SCRIPT}">${inline(scripts.worker)}</script>
<script>${page}</script>
</body>
</html>
`;
}
