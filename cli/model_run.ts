// What the commands that run a saved model share.

import { halfWidths } from "../model/assessment.ts";
import { loadModel, readContent } from "../model/file/model_file.ts";
import { type Model, sourceOf } from "../model/model.ts";
import { decodeText } from "../support/decode_text.ts";
import { countOf } from "../support/describe.ts";
import { readInput } from "../support/files.ts";
import { naming } from "../support/input_error.ts";
import type { CsvRecording } from "../files/assemble.ts";
import type { FileOptions } from "../files/options.ts";
import { readForModel, type StateUse } from "../files/read_for_model.ts";
import { Command, integer, userPath } from "./arguments.ts";
import { dataFile, withDataFlags } from "./data_flags.ts";

const MAX_MODEL_BYTES = 500 * 2 ** 20;

export interface RunFlags extends FileOptions {
  warmup?: number;
  steps?: number;
  uncertainty?: boolean;
}

/** `checkPredictor` may refuse the model's predictor by its name. */
export function readModel(name: string, checkPredictor?: (name: string) => void): Model {
  const text = decodeText(readInput(userPath(name), MAX_MODEL_BYTES), name);
  return naming(name, () => {
    checkPredictor?.(readContent(text).predictor);
    return loadModel(text);
  });
}

export async function readRun(
  modelFile: string,
  dataName: string,
  flags: RunFlags,
  use?: StateUse,
): Promise<
  { model: Model; recording: CsvRecording; names: readonly string[]; hasStates: boolean }
> {
  const model = readModel(modelFile);
  const { layout } = sourceOf(model).data;
  const file = await dataFile(dataName, {
    sheet: flags.sheet,
    likelySheet: layout.columns?.reading?.sheet,
  });
  const { recording: read, hasStates } = readForModel(file, layout, flags, use);
  // Its columns are in the model's order already, whatever the file calls them.
  return {
    model,
    recording: { ...read, states: model.states, inputs: model.inputs, angles: [] },
    names: read.states,
    hasStates,
  };
}

/** A start from few rows is worth a warning if it widens the band this many times. */
const COSTLY = 2;

export function warmUpWarnings(model: Model, shown: number): string[] {
  const { assessment } = sourceOf(model).data;
  if (!assessment) return [];
  const { horizons, warmUp } = assessment;
  const isCostly = horizons.slice(3).some((step) => {
    const [brief, settled] = [shown, warmUp].map((rows) =>
      halfWidths(assessment, { step, shown: rows, needed: model.delays + 1 })
    );
    return brief.some((width, j) => width > COSTLY * settled[j]);
  });
  return isCostly
    ? [
      `${
        countOf(shown, "row")
      } of warm-up tell little about the state under this much noise. The model's reported errors are for --warmup ${warmUp}`,
    ]
    : [];
}

export function runCommand(name: string): Command {
  const command = new Command(name)
    .argument("<model.json>")
    .argument(
      "<data.csv>",
      "its columns are the model's by name, or those of the flags by position",
    )
    .option(
      "--warmup <n>",
      "the rows that the model is shown first (default: as many as it asks for)",
      integer(1),
    )
    .option(
      "--steps <n>",
      "how many rows to predict (default: the rest of each episode)",
      integer(1),
    );
  return withDataFlags(command);
}
