import { dirname } from "node:path";
import { ensureWritable, isSameFile } from "../support/files.ts";
import { InputError } from "../support/input_error.ts";
import { userPath } from "./arguments.ts";

/** Fails before the work if an output could not be written, or would replace another file of the command. */
export function checkOutputs(
  inputs: readonly string[],
  outputs: Readonly<Record<string, string | undefined>>,
): void {
  const taken = [...inputs];
  for (const [flag, name] of Object.entries(outputs)) {
    if (name === undefined) continue;
    if (taken.some((other) => isSameFile(userPath(other), userPath(name)))) {
      throw new InputError(`${flag} ${name} would overwrite another file of this command`);
    }
    ensureWritable(dirname(userPath(name)));
    taken.push(name);
  }
}
