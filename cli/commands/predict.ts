import process from "node:process";
import { type Model, sourceOf } from "../../model/model.ts";
import { countOf } from "../../support/describe.ts";
import { InputError, naming } from "../../support/input_error.ts";
import type { CsvRecording } from "../../trajectories/csv/read_csv.ts";
import { timeAt } from "../../trajectories/csv/sources.ts";
import { type Forecast, forecast } from "../../trajectories/forecast.ts";
import { type Command, Option } from "../arguments.ts";
import { readRun, runCommand, type RunFlags, warmUpWarnings } from "../model_run.ts";
import { csvChunks, print, warn } from "../output.ts";

interface Flags extends RunFlags {
  fromEnd?: boolean;
  withTime?: boolean;
}

function* rowsOf(
  runs: readonly Forecast[],
  recording: CsvRecording,
  { names, withTime }: { names: readonly string[]; withTime?: boolean },
): Generator<(string | number)[]> {
  const { episodes, rows, columns } = recording;
  const several = episodes.length > 1;
  const suffixed = (suffix: string): string[] => names.map((name) => `${name}_${suffix}`);
  yield [
    ...withTime ? [columns.time ?? "t"] : [],
    ...several ? ["episode", "row"] : [],
    ...names,
    ...runs[0].uncertainty
      ? [
        ...suffixed("error"),
        ...suffixed("interval"),
        "outside",
        ...suffixed("low"),
        ...suffixed("high"),
      ]
      : [],
  ];
  for (const { episode, row, states, uncertainty, divergedAt = states.length } of runs) {
    for (let step = 1; step < divergedAt; step++) {
      const doubt = uncertainty?.[step - 1];
      yield [
        ...withTime ? [timeAt(recording, episode, row + step)] : [],
        ...several ? [episode + 1, rows[episode][row + step] ?? ""] : [],
        ...states[step],
        ...doubt
          ? [...doubt.error, ...doubt.interval, Number(doubt.outside), ...doubt.low, ...doubt.high]
          : [],
      ];
    }
  }
}

function bandWarnings(model: Model, steps: number): string[] {
  const reach = sourceOf(model).data.assessment?.horizons.at(-1);
  if (reach === undefined) {
    return steps > 1
      ? [
        "this model has no held-out runs, so its band only adds up the errors of single steps. Fit it again for a calibrated band",
      ]
      : [];
  }
  return steps > reach
    ? [
      `the band is calibrated for ${
        countOf(reach, "step")
      }. Beyond, it goes on growing as it did, which is a guess`,
    ]
    : [];
}

function run(modelFile: string, dataFile: string, flags: Flags): void {
  const { model, recording, names } = readRun(modelFile, dataFile, flags);
  const { warmup, steps, uncertainty, fromEnd, withTime } = flags;
  const { episodes, columns } = recording;
  // Without named episodes the file is one record with gaps, and has one end.
  const skipped = fromEnd && columns.episode === undefined ? episodes.length - 1 : 0;
  const runs = naming(
    dataFile,
    () =>
      forecast(model, { ...recording, episodes: episodes.slice(skipped) }, {
        warmup,
        steps,
        uncertainty,
        fromEnd,
      }),
  )
    .map((one) => ({ ...one, episode: one.episode + skipped }));
  const longest = runs.reduce((most, { states }) => Math.max(most, states.length - 1), 0);
  if (steps !== undefined && longest < steps) {
    throw new InputError(
      `${dataFile}: the inputs last for ${countOf(longest, "step")}, and --steps asks for ${steps}`,
    );
  }
  print(csvChunks(rowsOf(runs, recording, { names, withTime })));

  const left = episodes.length - skipped - runs.length;
  if (left > 0) {
    warn(
      `${left} of ${episodes.length} episodes ${
        fromEnd ? "have nothing" : "are too short"
      } to predict`,
    );
  }
  [...warmUpWarnings(model, runs[0].row + 1), ...uncertainty ? bandWarnings(model, longest) : []]
    .forEach(warn);
  for (const { episode, row, states, leftAt, divergedAt } of runs) {
    const say = (text: string): void =>
      warn(`${episodes.length > 1 ? `episode ${episode + 1}: ` : ""}${text}`);
    const wanted = steps ?? episodes[episode].states.length / model.states.length - 1 - row;
    if (!fromEnd && row >= (warmup ?? model.delays + 1)) {
      say(`the warm-up has missing values, so it takes ${row + 1} rows`);
    }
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
  .description("run a model freely from a file's rows, and print the forecast as CSV")
  .addOption(
    new Option("--from-end", "start after the last measured row; later rows give the inputs")
      .conflicts("warmup"),
  )
  .option("--with-time", "print each row's time first")
  .option(
    "--uncertainty",
    "add each step's own error, whether it is outside the data, and the run's 90% band",
  )
  .action(run);
