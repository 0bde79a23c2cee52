import { basename } from "node:path";
import type { Model } from "../../model/model.ts";
import { MOST_DRAWN_STEPS } from "../../report/exhibit.ts";
import { quantity } from "../../report/model/quantities.ts";
import { scoreGrid, stretchWarnings } from "../../report/model/score_text.ts";
import { plainTable } from "../../report/tables/text.ts";
import { countOf, listText } from "../../support/describe.ts";
import { writeOutput } from "../../support/files.ts";
import { naming } from "../../support/input_error.ts";
import { checkOutputs, type OutputKind, REPORT } from "../../support/outputs.ts";
import type { CsvRecording } from "../../files/assemble.ts";
import { evaluate } from "../../trajectories/evaluate.ts";
import { planRuns, type RunPlan, runPlans } from "../../trajectories/forecast.ts";
import { residualsOf, surprisingStretches } from "../../trajectories/residuals.ts";
import { commaList, type Command, forceOption, integer, outputOf, userPath } from "../arguments.ts";
import { readRun, runCommand, type RunFlags, warmUpWarnings } from "../model_run.ts";
import { csvChunks, say, show, warn } from "../output.ts";

interface Flags extends RunFlags {
  json?: boolean;
  horizons?: number[];
  residuals?: string;
  report?: string;
  force?: boolean;
}

const RESIDUALS: OutputKind = {
  name: "a file of residuals",
  startsWith: (text) => /^row,.*_predicted"?,.*_residual/s.test(text),
};

function* residualRows(
  model: Model,
  recording: CsvRecording,
  names: readonly string[],
): Generator<(string | number)[]> {
  const parts = ["predicted", "residual", "surprise"] as const;
  yield ["row", ...names.flatMap((name) => parts.map((part) => `${name}_${part}`))];
  for (const step of residualsOf(model, recording)) {
    const values = names.flatMap((_, j) => parts.map((part) => step[part][j]));
    yield [recording.rows[step.episode][step.row], ...values];
  }
}

/** As much of the runs as a report can draw. */
function drawnPart(plans: readonly RunPlan[]): RunPlan[] {
  let left = MOST_DRAWN_STEPS;
  return plans.flatMap((plan) => {
    const steps = Math.min(plan.steps, left);
    left -= steps;
    return steps > 0 ? [{ ...plan, steps }] : [];
  });
}

async function run(modelFile: string, dataFile: string, flags: Flags): Promise<void> {
  const { model, recording, names: states } = await readRun(modelFile, dataFile, flags);
  const { warmup, steps, uncertainty, horizons, residuals, report, force } = flags;
  checkOutputs([
    ...outputOf("--residuals", residuals, RESIDUALS),
    ...outputOf("--report", report, REPORT),
  ], {
    inputs: [modelFile, dataFile].map(userPath),
    force,
  });
  const result = naming(dataFile, () => evaluate(model, recording, { warmup, steps, horizons }));
  const { runs, diverged, left } = result;
  const grid = scoreGrid(result, states, uncertainty);
  show(flags.json ? JSON.stringify({ states, ...result }, null, 2) : plainTable(grid));
  const stretches = residuals || report ? surprisingStretches(residualsOf(model, recording)) : [];
  const warnings = [
    ...recording.notes,
    ...stretchWarnings(stretches, recording),
    ...warmUpWarnings(model, warmup ?? model.delays + 1),
    ...left > 0 ? [`${left} of ${countOf(runs, "run")} left the training data`] : [],
    ...diverged > 0 ? [`${diverged} of ${countOf(runs, "run")} diverged`] : [],
  ];
  warnings.forEach(warn);
  if (residuals) {
    writeOutput(userPath(residuals), csvChunks(residualRows(model, recording, states)));
    say(`Wrote ${residuals}`);
  }
  if (!report) return;

  const { scoreReport } = await import("../../report/model/score_report.ts");
  const errors = states.slice(0, 3).map((name, j) =>
    `${quantity(result.freeRun[j], name)} for ${name}`
  );
  writeOutput(
    userPath(report),
    scoreReport(model, {
      recording,
      runs: runPlans(model, drawnPart(planRuns(model, recording, { warmup, steps })), true),
      stretches,
      grids: [grid],
    }, {
      title: `${basename(modelFile)} on ${basename(dataFile)}`,
      findings: [
        `The free-run RMSE is ${listText(errors)}.`,
        ...warnings.map((warning) => `Warning: ${warning}.`),
      ],
    }),
  );
  say(`Wrote ${report}`);
}

export const command: Command = runCommand("score")
  .description("measure a model's free-run and one-step error on a file")
  .option(
    "--horizons <1,10,50>",
    "also give the error so many steps ahead, from every row",
    (text) => commaList(text).map(integer(1)),
  )
  .option("--uncertainty", "also show how often single steps fall within their 90% interval")
  .option("--residuals <file.csv>", "write each row's prediction, residual and surprise")
  .option("--report <file>", "draw the run in an HTML file")
  .option("--json", "print JSON, in which an infinite error is null")
  .addOption(forceOption())
  .action(run);
