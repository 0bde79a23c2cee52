// The other end of the Python package. A request is a line of JSON on standard input. Each line
// that answers it starts with a mark, since a user's own module may print too.

import process from "node:process";
import { InputError } from "../../support/input_error.ts";
import { linesFrom } from "../../support/lines.ts";
import { errorText } from "../commands.ts";
import { listenWith, STDOUT, writeFully } from "../output.ts";
import { CALLS } from "./calls.ts";

const MARK = "\x1e";
const MOST_REQUEST_BYTES = 2 ** 28;

/** Work that ends sooner shows no progress. */
const QUIET_MS = 1000;

interface Request {
  readonly call: keyof typeof CALLS;
  readonly args: readonly unknown[];
  readonly folder?: string;
  readonly isTerminal?: boolean;
}

/** JSON has no NaN or infinity, so each end writes one as { "$number": "NaN" }. */
function send(message: object): void {
  const text = JSON.stringify(
    message,
    (_, value) =>
      typeof value === "number" && !Number.isFinite(value) ? { $number: `${value}` } : value,
  );
  try {
    writeFully(STDOUT, `${MARK}${text}\n`);
  } catch {
    // Python has gone.
    process.exit(1);
  }
}

async function answer({ call, args, folder, isTerminal = false }: Request): Promise<void> {
  const start = performance.now();
  const heard = { output: [] as string[], warning: [] as string[], folder: [] as string[] };
  listenWith({
    isTerminal,
    hear(channel, text) {
      if (channel === "status") heard.warning.push(...text.match(/^(error|note): .*/gm) ?? []);
      else if (channel !== "progress") heard[channel].push(text);
      else if (performance.now() - start > QUIET_MS) send({ progress: text });
    },
  });
  try {
    if (folder) process.chdir(folder);
    const value = await (CALLS[call] as (...args: unknown[]) => unknown)(...args);
    send({
      value,
      output: heard.output.join(""),
      warnings: heard.warning,
      folder: heard.folder[0],
    });
  } catch (error) {
    send({
      error: errorText(error),
      isInputError: error instanceof InputError,
      warnings: heard.warning,
    });
  }
}

export async function serve(): Promise<void> {
  send({ value: "ready" });
  for (const lines of linesFrom(0, MOST_REQUEST_BYTES)) {
    for (const line of lines) {
      await answer(JSON.parse(line!, (_, value) => value?.$number ? Number(value.$number) : value));
    }
  }
  process.exit(0);
}
