import { bound, columnsUsed } from "../estimators/equations/bind.ts";
import { readEquations } from "../estimators/equations/equations_file.ts";
import type { CsvRecording } from "../files/assemble.ts";
import type { DataFile } from "../files/formats/data_file.ts";
import type { CsvOptions } from "../files/options.ts";
import { recordingOf } from "../files/read_files.ts";
import { inputsOf } from "../trajectories/made_inputs.ts";

/**
 * Reads the columns that some equations name. Their faults are found here, under their file's name.
 */
export function recordingFor(
  { name, text }: { name: string; text: string },
  files: readonly DataFile[],
  reading: CsvOptions,
): CsvRecording {
  const file = readEquations(text, name);
  const recording = recordingOf(files, reading, (names, given) => columnsUsed(file, names, given));
  bound(file, { states: recording.states, inputs: inputsOf(recording, []).inputs });
  return recording;
}
