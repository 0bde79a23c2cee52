import process from "node:process";
import { countOf } from "../../support/describe.ts";
import { InputError, naming } from "../../support/input_error.ts";
import type { CsvRecording } from "../../trajectories/csv/read_csv.ts";
import { type Forecast, forecast } from "../../trajectories/forecast.ts";
import type { Command } from "../arguments.ts";
import { readRun, runCommand, type RunFlags } from "../model_run.ts";
import { csvChunks, print, warn } from "../output.ts";

function* rowsOf(
  runs: readonly Forecast[],
  { states: names, episodes, rows }: CsvRecording,
): Generator<(string | number)[]> {
  const several = episodes.length > 1;
  const suffixed = (suffix: string): string[] => names.map((name) => `${name}_${suffix}`);
  yield [
    ...several ? ["episode", "row"] : [],
    ...names,
    ...runs[0].uncertainty ? [...suffixed("error"), ...suffixed("interval"), "outside"] : [],
  ];
  for (const { episode, row, states, uncertainty, divergedAt = states.length } of runs) {
    for (let step = 1; step < divergedAt; step++) {
      const doubt = uncertainty?.[step - 1];
      yield [
        ...several ? [episode + 1, rows[episode][row + step] ?? ""] : [],
        ...states[step],
        ...doubt ? [...doubt.error, ...doubt.interval, Number(doubt.outside)] : [],
      ];
    }
  }
}

function run(modelFile: string, dataFile: string, flags: RunFlags): void {
  const { model, recording } = readRun(modelFile, dataFile, flags);
  const { warmup = model.delays + 1, steps, uncertainty } = flags;
  const runs = naming(dataFile, () => forecast(model, recording, { warmup, steps, uncertainty }));
  const { episodes } = recording;
  const longest = runs.reduce((most, { states }) => Math.max(most, states.length - 1), 0);
  if (steps !== undefined && longest < steps) {
    throw new InputError(
      `${dataFile}: the inputs last for ${countOf(longest, "step")}, and --steps asks for ${steps}`,
    );
  }
  print(csvChunks(rowsOf(runs, recording)));

  if (runs.length < episodes.length) {
    warn(
      `${episodes.length - runs.length} of ${episodes.length} episodes are too short to predict`,
    );
  }
  for (const { episode, row, states, leftAt, divergedAt } of runs) {
    const say = (text: string): void =>
      warn(`${episodes.length > 1 ? `episode ${episode + 1}: ` : ""}${text}`);
    const wanted = steps ?? episodes[episode].states.length / model.states.length - 1 - row;
    if (row >= warmup) say(`the warm-up has missing values, so it takes ${row + 1} rows`);
    if (states.length <= wanted) {
      say(`the inputs end after ${countOf(states.length - 1, "step")}, and so does the forecast`);
    }
    if (leftAt !== undefined) say(`the forecast leaves the training data at step ${leftAt + 1}`);
    if (divergedAt === undefined) continue;
    say(`the forecast diverges at step ${divergedAt}, and is cut there`);
    process.exitCode = 1;
  }
}

export const command: Command = runCommand("predict")
  .description("run a model freely from a file's first rows, and print the forecast as CSV")
  .option(
    "--uncertainty",
    "add each step's expected error and 90% interval, and whether it is outside the data",
  )
  .action(run);
