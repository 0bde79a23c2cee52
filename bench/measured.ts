// deno task bench:measured <folder>. Fits and scores public data sets, which the project does not
// include; docs/measurements.md credits their authors and lists the files.

import { join } from "node:path";
import { userPath } from "../cli/arguments.ts";
import { type CsvOptions, type CsvRecording, evaluate, fit, readCsv } from "../mod.ts";
import { modelText } from "../report/model/model_summary.ts";
import { readInput } from "../support/files.ts";
import { InputError } from "../support/input_error.ts";
import { textTable } from "../support/text_table.ts";
import { MAX_CSV_BYTES } from "../trajectories/csv/read_csv.ts";

interface Part extends CsvOptions {
  readonly file: string;
}

interface DataSet {
  readonly name: string;
  readonly train: Part;
  readonly test: Part;
  readonly feedthrough?: boolean;
  /** Unless given, the test part is run to its end. */
  readonly steps?: number;
  /** How many of the first states the RMSE covers. */
  readonly scored: number;
  readonly unit: [name: string, factor: number];
}

const WARMUP = 50;

const pendulum = (kind: string, scored: number): DataSet => ({
  name: `${kind} pendulum`,
  train: { file: `pendulum_${kind}_train.csv` },
  test: { file: `pendulum_${kind}_test.csv` },
  steps: 500,
  scored,
  unit: ["rad", 1],
});
const silverbox = { file: "silverbox_SNLS80mV.csv", state: ["V2"], inputs: ["V1"] };
const tanks = (part: string): Part => ({
  file: "cascaded_tanks_dataBenchmark.csv",
  state: [`y${part}`],
  inputs: [`u${part}`],
});

const DATA_SETS: readonly DataSet[] = [
  pendulum("single", 1),
  pendulum("double", 2),
  {
    name: "Silverbox",
    train: { ...silverbox, rows: [40650, 105712] },
    test: { ...silverbox, rows: [105712, 127400] },
    feedthrough: true,
    scored: 1,
    unit: ["mV", 1000],
  },
  { name: "tanks", train: tanks("Est"), test: tanks("Val"), scored: 1, unit: ["V", 1] },
];

function measure(
  { name, train, test, feedthrough, steps, scored, unit }: DataSet,
  folder: string,
): string[] {
  const read = ({ file, ...options }: Part): CsvRecording =>
    readCsv([{ name: file, content: readInput(join(folder, file), MAX_CSV_BYTES) }], options);
  const start = performance.now();
  const model = fit(read(train), { feedthrough });
  const seconds = (performance.now() - start) / 1000;
  const errors = evaluate(model, read(test), { warmup: WARMUP, steps }).freeRun.slice(0, scored);
  const rmse = unit[1] * Math.hypot(...errors) / Math.sqrt(scored);
  return [name, `${rmse.toPrecision(5)} ${unit[0]}`, seconds.toFixed(0), modelText(model)];
}

try {
  if (Deno.args.length !== 1) throw new InputError("expected the folder that holds the data sets");
  console.log(
    textTable([
      ["", "free-run RMSE", "fit, s", "chosen"],
      ...DATA_SETS.map((set) => measure(set, userPath(Deno.args[0]))),
    ]),
  );
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.error(`error: ${error.message}`);
  Deno.exit(2);
}
