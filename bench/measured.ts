// deno task bench:measured <folder> [--seed N] [--effort LEVEL] [--only NAME]. Fits and scores
// public data sets, which the project does not include; docs/results/benchmarks.md credits their
// authors.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { commaList, Command, integer, userPath } from "../cli/arguments.ts";
import { fitOnThreads } from "../cli/threads/fit_on_threads.ts";
import { type CsvOptions, type CsvRecording, evaluate, type FitOptions, readCsv } from "../mod.ts";
import { modelText } from "../report/model/model_summary.ts";
import { readInput } from "../support/files.ts";
import { coreCount } from "../support/runtime.ts";
import { MAX_FILE_BYTES } from "../files/formats/limits.ts";
import { runCommand } from "./run_command.ts";

interface Part extends CsvOptions {
  readonly file: string;
}

interface DataSet {
  readonly name: string;
  readonly train: Part;
  readonly tests: readonly Part[];
  /** Default: 50. */
  readonly warmup?: number;
  readonly options?: FitOptions;
  /** Unless given, the test part is run to its end. */
  readonly steps?: number;
  /** How many of the first states the RMSE covers. */
  readonly scored: number;
  readonly unit: [name: string, factor: number];
}

const pendulum = (kind: string, scored: number): DataSet => ({
  name: `${kind} pendulum`,
  train: { file: `pendulum_${kind}_train.csv` },
  tests: [{ file: `pendulum_${kind}_test.csv` }],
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

const driven = (name: string, stem: string, unit: DataSet["unit"]): DataSet => {
  const part = (which: string): Part => ({
    file: `${stem}_${which}.csv`,
    state: ["y"],
    inputs: ["u"],
  });
  return { name, train: part("train"), tests: [part("test")], scored: 1, unit };
};

const cascade: DataSet = {
  name: "cascaded tanks",
  train: tanks("Est"),
  tests: [tanks("Val")],
  scored: 1,
  unit: ["V", 1],
};
const emps: DataSet = { ...driven("EMPS", "emps", ["mm", 1000]), warmup: 20 };

function withEquations(set: DataSet, file: string, dt: number): DataSet[] {
  const equations = readFileSync(new URL(`equations/${file}`, import.meta.url), "utf8");
  return ([false, "auto"] as const).map((correction) => ({
    ...set,
    name: `${set.name}, equations ${correction ? "with a correction" : "alone"}`,
    train: { ...set.train, dt },
    tests: set.tests.map((test) => ({ ...test, dt })),
    options: { equations, correction },
  }));
}

const DATA_SETS: readonly DataSet[] = [
  {
    name: "Silverbox, multisine and arrow",
    train: { ...silverbox, rows: [40650, 105712] },
    tests: [{ ...silverbox, rows: [105712, 127400] }, { ...silverbox, rows: [100, 40575] }],
    options: { feedthrough: true },
    scored: 1,
    unit: ["mV", 1000],
  },
  driven("Wiener–Hammerstein", "wiener_hammerstein", ["mV", 1000]),
  { ...driven("Bouc–Wen", "bouc_wen", ["µm", 1e6]), options: { feedthrough: true } },
  cascade,
  emps,
  { ...driven("dryer", "dryer", ["", 1]), warmup: 20 },
  pendulum("single", 1),
  pendulum("double", 2),
  ...withEquations(cascade, "cascaded_tanks.yaml", 4),
  ...withEquations(emps, "emps.yaml", 0.001),
];

async function measure(set: DataSet, folder: string, options: FitOptions): Promise<string> {
  const { name, train, tests, warmup = 50, steps, scored, unit } = set;
  const read = ({ file, ...options }: Part): CsvRecording =>
    readCsv([{ name: file, content: readInput(join(folder, file), MAX_FILE_BYTES) }], options);
  const start = performance.now();
  const { model } = await fitOnThreads(read(train), { ...options, ...set.options }, coreCount());
  const seconds = (performance.now() - start) / 1000;
  const errors = tests.map((test) => {
    const { freeRun } = evaluate(model, read(test), { warmup, steps });
    return (unit[1] * Math.hypot(...freeRun.slice(0, scored)) / Math.sqrt(scored)).toPrecision(3);
  });
  return `${name}: ${errors.join(", ")} ${unit[0]}, in ${seconds.toFixed(0)} s (${
    modelText(model)
  })`;
}

const command = new Command("bench:measured")
  .argument("<folder>", "the folder that holds the data sets")
  .option("--seed <n>", "the fit's seed", integer())
  .option("--effort <level>", "quick, normal or thorough")
  .option("--only <a,b>", "the data sets whose names contain one of these", commaList)
  .action(async (folder: string, { only, ...options }: FitOptions & { only?: string[] }) => {
    console.log("Free-run RMSE on the test records:");
    for (
      const set of DATA_SETS.filter(({ name }) => only?.some((part) => name.includes(part)) ?? true)
    ) {
      console.log(await measure(set, userPath(folder), options));
    }
  });

await runCommand(command);
