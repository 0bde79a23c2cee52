// A suite is a folder with a `suite.json`, and NAME_train.csv and NAME_test.csv for each record.

import { join } from "node:path";
import { z } from "zod";
import { readInput } from "../../support/files.ts";
import { InputError, messageOf } from "../../support/input_error.ts";
import { validate } from "../../support/validate.ts";
import { MAX_FILE_BYTES } from "../../files/formats/limits.ts";

const names = z.array(z.string());

const recordSchema = z.object({
  name: z.string(),
  inputs: names.default([]),
  outputs: names.min(1),
  angles: names.default([]),
  feedthrough: z.boolean().default(false),
  /** The rows that each test run is shown first. */
  warmup: z.int().min(1),
  /** If given, the test is cut into runs of so many steps. */
  horizon: z.int().min(1).nullish(),
  train_rows: z.number().optional(),
});

export type SuiteRecord = z.infer<typeof recordSchema>;

export function readSuite(folder: string): SuiteRecord[] {
  const path = join(folder, "suite.json");
  const text = new TextDecoder().decode(readInput(path, MAX_FILE_BYTES));
  try {
    return validate(z.array(recordSchema), JSON.parse(text));
  } catch (error) {
    throw new InputError(`${path}: ${messageOf(error)}`);
  }
}

export function readPart(
  folder: string,
  { name }: SuiteRecord,
  part: "train" | "test",
): Uint8Array {
  return readInput(join(folder, `${name}_${part}.csv`), MAX_FILE_BYTES);
}
