import type { Command } from "../cli/arguments.ts";
import { InputError } from "../support/input_error.ts";

/** Runs a benchmark on the program's arguments. Bad input ends it with one line and exit code 2. */
export async function runCommand(command: Command): Promise<void> {
  try {
    await command.parseAsync(Deno.args, { from: "user" });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    console.error(`error: ${error.message}`);
    Deno.exit(2);
  }
}
