import { formatError } from "../../report/labels.ts";
import { countOf } from "../../support/describe.ts";
import { naming } from "../../support/input_error.ts";
import { textTable } from "../../support/text_table.ts";
import { evaluate } from "../../trajectories/evaluate.ts";
import type { Command } from "../arguments.ts";
import { readRun, runCommand, type RunFlags } from "../model_run.ts";
import { warn } from "../output.ts";

function run(modelFile: string, dataFile: string, flags: RunFlags & { json?: boolean }): void {
  const { model, recording } = readRun(modelFile, dataFile, flags);
  const { warmup, steps, uncertainty } = flags;
  const result = naming(dataFile, () => evaluate(model, recording, { warmup, steps }));
  const { states } = recording;
  const { freeRun, oneStep, coverage, runs, diverged, left } = result;
  if (flags.json) console.log(JSON.stringify({ states, ...result }, null, 2));
  else {
    const covered = (text: string): string[] => uncertainty ? [text] : [];
    console.log(textTable([
      ["state", "free-run RMSE", "one-step RMSE", ...covered("within the 90% interval")],
      ...states.map((
        name,
        j,
      ) => [
        name,
        formatError(freeRun[j], 3),
        formatError(oneStep[j], 3),
        ...covered(`${Math.round(100 * coverage[j])}%`),
      ]),
    ]));
    console.log(`\n${countOf(result.steps, "step")} in ${countOf(runs, "free run")}.`);
  }
  for (const note of recording.notes) warn(note);
  if (left > 0) warn(`${left} of ${countOf(runs, "run")} left the training data`);
  if (diverged > 0) warn(`${diverged} of ${countOf(runs, "run")} diverged`);
}

export const command: Command = runCommand("score")
  .description("measure a model's free-run and one-step error on a file")
  .option("--uncertainty", "also show how often single steps fall within their 90% interval")
  .option("--json", "print JSON, in which an infinite error is null")
  .action(run);
