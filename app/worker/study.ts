// A study's data and options, as the command would have them.

import type { FitOptions } from "../../estimators/settings.ts";
import type { CsvRecording } from "../../files/assemble.ts";
import type { DataFile } from "../../files/formats/data_file.ts";
import { type FileOptions, fileShape } from "../../files/options.ts";
import { recordingOf } from "../../files/read_files.ts";
import { readForModel, sheetOptionsFor } from "../../files/read_for_model.ts";
import { sourceOf } from "../../model/model.ts";
import { recordingFor } from "../../stages/equation_data.ts";
import { splitFlags } from "../../stages/fit_flags.ts";
import { InputError } from "../../support/input_error.ts";
import { strictMap, validate } from "../../support/validate.ts";
import { EQUATIONS } from "../problem.ts";
import type { FitFlags, Study } from "../protocol.ts";
import { filesOf, modelOf } from "./sources.ts";

/** The reader's flags, checked. */
export function readingOf(flags: FitFlags): FileOptions {
  if (flags.state?.length === 0) {
    throw new InputError("no column is a state. Give that role to what the model should predict");
  }
  return validate(strictMap(fileShape), splitFlags(flags).reading);
}

export function studyFiles({ sources, flags: { sheet }, from }: Study): Promise<DataFile[]> {
  const layout = from && sourceOf(modelOf(from)).data.layout;
  return filesOf(sources, layout ? sheetOptionsFor(layout, { sheet }) : { sheet });
}

export async function studyRecording(study: Study): Promise<CsvRecording> {
  const { equations: text, from } = study;
  const files = await studyFiles(study);
  const reading = readingOf(study.flags);
  if (from) return readForModel(files, sourceOf(modelOf(from)).data, reading).recording;
  return text
    ? recordingFor({ name: EQUATIONS, text }, files, reading)
    : recordingOf(files, reading);
}

export function fitOptionsOf({ flags, equations, from }: Study): FitOptions {
  return {
    ...splitFlags(flags).options,
    ...equations && { equations },
    ...from && { from: modelOf(from) },
  };
}
