import { type Model, sourceOf } from "../../model/model.ts";
import { describe } from "../../support/describe.ts";
import { InputError } from "../../support/input_error.ts";
import { cFile } from "./c/file.ts";
import { constantsOf } from "./constants/constants.ts";
import { pythonFile } from "./python/file.ts";

export const FORMATS = ["c", "python"] as const;
export type Format = typeof FORMATS[number];

/** The others are code, which a model does not hold. */
const EXPORTABLE = ["edmd", "taylor"];

export function checkExportable(predictor: string): void {
  if (EXPORTABLE.includes(predictor)) return;
  throw new InputError(
    `a model of the predictor ${
      describe(predictor)
    } cannot be exported, since its functions are code that the model does not hold. Fit it with edmd, the default`,
  );
}

/** One source file that runs a model by itself. The names in a C file start with `name`. */
export function exportModel(model: Model, format: Format, name: string = "model"): string {
  const { data, predictor } = sourceOf(model);
  checkExportable(predictor.name);
  const constants = constantsOf(data, predictor.name);
  const prefix = name.replace(/[^A-Za-z\d]+/g, "_").replace(/^[\d_]+|_+$/g, "").toLowerCase() ||
    "model";
  return format === "c" ? cFile(data, constants, prefix) : pythonFile(data, constants);
}
