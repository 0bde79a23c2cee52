import { basename, extname } from "node:path";
import { checkExportable, exportModel, type Format, FORMATS } from "../../control/export/export.ts";
import { EXPORTED_BY } from "../../control/export/source_text.ts";
import { writeOutput } from "../../support/files.ts";
import { InputError } from "../../support/input_error.ts";
import { checkOutputs, type OutputKind } from "../../support/outputs.ts";
import { Command, forceOption, Option, outputOf, userPath } from "../arguments.ts";
import { readModel } from "../model_run.ts";
import { print, say } from "../output.ts";

interface Flags {
  format?: Format;
  out?: string;
  force?: boolean;
}

const EXPORT: OutputKind = {
  name: "an exported model",
  startsWith: (text) => text.slice(0, 100).includes(EXPORTED_BY),
};

const BY_EXTENSION: Record<string, Format | undefined> = { ".c": "c", ".h": "c", ".py": "python" };

function run(file: string, { out, force, format = BY_EXTENSION[extname(out ?? "")] }: Flags): void {
  if (!format) {
    throw new InputError(
      "expected --format c or --format python, or an --out that ends in .c or .py",
    );
  }
  const model = readModel(file, checkExportable);
  checkOutputs(outputOf("--out", out, EXPORT), { inputs: [userPath(file)], force });
  if (out === undefined) return print([exportModel(model, { format })]);
  writeOutput(userPath(out), exportModel(model, { format, name: basename(out, extname(out)) }));
  say(`Wrote ${out}`);
}

export const command: Command = new Command("export")
  .description("write a model as one C or Python file that needs nothing of this project")
  .argument("<model.json>")
  .addOption(new Option("--format <language>", "default: by the ending of --out").choices(FORMATS))
  .option("--out <file>", "write to this file; in C, its name starts every name in it")
  .addOption(forceOption())
  .action(run);
