import { z } from "zod";
import { type Model, sourceOf } from "../../model/model.ts";
import { describe } from "../../support/describe.ts";
import { InputError } from "../../support/input_error.ts";
import { strictMap, validate } from "../../support/validate.ts";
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

/** Options of {@link exportModel}. */
export interface ExportOptions {
  /** The language. */
  readonly format: "c" | "python";
  /** Every name in a C file starts with this. Default: `model`. */
  readonly name?: string;
}

const schema = strictMap({ format: z.enum(FORMATS), name: z.string().default("model") });

/**
 * The text of one source file that runs a model by itself.
 *
 * @example
 * ```ts
 * import { exportModel, fit } from "@koopman/cw-edmd";
 * import assert from "node:assert";
 *
 * const model = fit({ x: [[1], [2], [3]], y: [[0.5], [1], [1.5]] });
 * assert.match(exportModel(model, { format: "c", name: "tank" }), /void tank_step\(/);
 * ```
 */
export function exportModel(model: Model, options: ExportOptions): string {
  const { format, name } = validate(schema, options);
  const { data, predictor } = sourceOf(model);
  checkExportable(predictor.name);
  const constants = constantsOf(data, predictor.name);
  const prefix = name.replace(/[^A-Za-z\d]+/g, "_").replace(/^[\d_]+|_+$/g, "").toLowerCase() ||
    "model";
  return format === "c" ? cFile(data, constants, prefix) : pythonFile(data, constants);
}
