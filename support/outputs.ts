// What a command may replace: its own earlier outputs, and never one of its inputs.

import { dirname } from "node:path";
import { ensureWritable, isDevice, isSameFile, startOf } from "./files.ts";
import { InputError } from "./input_error.ts";

export interface OutputKind {
  /** Such as "a model file". */
  readonly name: string;
  /** Whether a file that starts with this text could be one. */
  startsWith(text: string): boolean;
}

export const MODEL_FILE: OutputKind = {
  name: "a model file",
  startsWith: (text) => /^\s*\{/.test(text) && /"format"\s*:\s*"cw-edmd-model"/.test(text),
};

export const REPORT: OutputKind = {
  name: "one of these reports",
  startsWith: (text) =>
    text.startsWith("<!doctype html>") && text.includes("style-src 'unsafe-inline'; img-src data:"),
};

export interface Output {
  /** As the user knows it, such as "--out a.json". */
  readonly label: string;
  readonly path: string;
  readonly kind: OutputKind;
}

export interface Safeguards {
  /** The paths of the files that the command reads. */
  readonly inputs: readonly string[];
  /** Whether a file of another kind may be replaced. */
  readonly force?: boolean;
}

/** Fails before the work if an output could not be written, or writing it would lose something. */
export function checkOutputs(outputs: readonly Output[], { inputs, force }: Safeguards): void {
  const taken = [...inputs];
  for (const { label, path } of outputs) {
    if (taken.some((other) => isSameFile(other, path))) {
      throw new InputError(`${label} would overwrite another file of this command`);
    }
    taken.push(path);
  }
  for (const { label, path, kind } of outputs) {
    const start = force ? "" : startOf(path);
    if (start !== "" && !kind.startsWith(start)) {
      throw new InputError(
        `${label} would overwrite a file that is not ${kind.name}. Give another name, or --force`,
      );
    }
  }
  const files = outputs.filter(({ path }) => !isDevice(path));
  new Set(files.map(({ path }) => dirname(path))).forEach(ensureWritable);
}
