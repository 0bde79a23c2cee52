// The model file, whose format docs/reference/library.md describes. This stays free of
// dependencies, so that a page which only predicts loads little.

import { canonical } from "../../support/canonical.ts";
import { describe } from "../../support/describe.ts";
import { InputError, messageOf } from "../../support/input_error.ts";
import { createModel, type Model, sourceOf, storedData } from "../model.ts";
import type { ModelData } from "../model_data.ts";
import { BUILT_IN_PREDICTORS } from "../operators/built_in.ts";
import type { FittedPredictor } from "../operators/fitted_predictor.ts";
import { checkSizes } from "./check_sizes.ts";
import { fromJson, toJson } from "./plain_json.ts";
import { type OldData, upgraded } from "./upgrade.ts";

/** Options of {@link loadModel}. */
export interface LoadOptions {
  /** The predictor that the model was fitted with, unless that is `edmd` or `taylor`. */
  readonly predictor?: FittedPredictor;
}

const FORMAT = "cw-edmd-model";
const VERSION = 6;

/** A JavaScript string holds little more. */
export const MAX_MODEL_BYTES: number = 500 * 2 ** 20;

/** FNV-1a of the content, whatever its spacing and key order. It finds accidents, not forgery. */
export function checksum(content: unknown): string {
  const text = canonical(content);
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, "0");
}

/**
 * The text of a model's file: versioned JSON that {@link loadModel} turns into a model with
 * identical predictions.
 *
 * @example
 * ```ts
 * import { fit, loadModel, saveModel } from "@koopman/cw-edmd";
 * import assert from "node:assert";
 *
 * const model = fit({ x: [[1], [2], [3]], y: [[0.5], [1], [1.5]] });
 * assert.deepEqual(loadModel(saveModel(model)).predict([2.5]), model.predict([2.5]));
 * ```
 */
export function saveModel(model: Model): string {
  const { predictor } = sourceOf(model);
  const content = toJson({ predictor: predictor.name, ...storedData(model) }, "model") as object;
  const entries = Object.entries({
    format: FORMAT,
    version: VERSION,
    checksum: checksum(content),
    ...content,
  });
  return `{\n${
    entries.map(([key, value]) => `  "${key}": ${JSON.stringify(value)}`).join(",\n")
  }\n}\n`;
}

function damaged(reason: string): InputError {
  return new InputError(`the model file is damaged: ${reason}`);
}

/** A file's data in today's form, and the name of its predictor. */
export function readContent(text: string): { data: ModelData; predictor: string } {
  if (typeof text !== "string") throw new InputError("expected the text of a model file");
  let file: Record<string, unknown>;
  try {
    file = JSON.parse(text.replace(/^\ufeff/, ""));
  } catch {
    if (text.trim() === "") throw damaged("it is empty");
    throw text.includes(FORMAT)
      ? damaged("it is cut short, or not valid JSON")
      : new InputError("not a cw-edmd model file: it is not JSON");
  }
  if (file?.format !== FORMAT) {
    throw new InputError(
      `not a cw-edmd model file: expected "format": "${FORMAT}", found ${describe(file?.format)}`,
    );
  }
  const { format: _, version, checksum: expected, ...content } = file;
  if (typeof version === "number" && version > VERSION) {
    throw new InputError(
      `the model file has version ${version}, from a newer release. This one reads up to version ${VERSION}: upgrade cw-edmd`,
    );
  }
  if (!Number.isInteger(version) || (version as number) < 1) {
    throw damaged(`expected a version, found ${describe(version)}`);
  }
  try {
    if (checksum(content) !== expected) throw new Error("its content does not match its checksum");
    const { predictor, ...data } = fromJson(content) as { predictor: string };
    return { predictor, data: version === VERSION ? data as ModelData : upgraded(data as OldData) };
  } catch (error) {
    throw damaged(messageOf(error));
  }
}

/**
 * Reads the text of a model file. No code in the file is run. A damaged, foreign or newer file
 * throws an {@link InputError} that says so.
 *
 * @example
 * ```ts
 * import { loadModel } from "@koopman/cw-edmd/predict";
 * import assert from "node:assert";
 *
 * assert.throws(() => loadModel('{ "weights": [] }'), /not a cw-edmd model file/);
 * ```
 */
export function loadModel(text: string, options: LoadOptions = {}): Model {
  const { predictor: name, data } = readContent(text);
  const predictor = options.predictor ?? BUILT_IN_PREDICTORS.get(name)?.create();
  if (!predictor || predictor.name !== name) {
    const given = options.predictor ? `, and was given ${describe(options.predictor.name)}` : "";
    throw new InputError(
      `the model needs its predictor ${
        describe(name)
      }${given}. Pass it as loadModel(text, { predictor })`,
    );
  }
  try {
    checkSizes({ data, predictor });
    return createModel(data, predictor);
  } catch (error) {
    throw damaged(messageOf(error));
  }
}
