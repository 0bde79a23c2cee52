import { basename } from "node:path";
import { MOST_DRAWN_STEPS } from "../../report/exhibit.ts";
import { quantity } from "../../report/model/quantities.ts";
import type { Grid } from "../../report/tables/grid.ts";
import { plainTable } from "../../report/tables/text.ts";
import { countOf, listText } from "../../support/describe.ts";
import { writeOutput } from "../../support/files.ts";
import { naming } from "../../support/input_error.ts";
import { checkOutputs, REPORT } from "../../support/outputs.ts";
import { evaluate, type Evaluation } from "../../trajectories/evaluate.ts";
import { planRuns, type RunPlan, runPlans } from "../../trajectories/forecast.ts";
import { commaList, type Command, forceOption, integer, outputOf, userPath } from "../arguments.ts";
import { readRun, runCommand, type RunFlags, warmUpWarnings } from "../model_run.ts";
import { say, show, warn } from "../output.ts";

interface Flags extends RunFlags {
  json?: boolean;
  horizons?: number[];
  report?: string;
  force?: boolean;
}

function gridOf(
  { freeRun, oneStep, coverage, horizons = [], steps, runs }: Evaluation,
  states: readonly string[],
  withCoverage?: boolean,
): Grid {
  const titles = [
    "free-run RMSE",
    "one-step RMSE",
    ...withCoverage ? ["within the 90% interval"] : [],
    ...horizons.map(({ steps }) => `${steps}-step RMSE`),
  ];
  return {
    name: "score",
    title: "state",
    note: `${countOf(steps, "step")} in ${countOf(runs, "free run")}.`,
    columns: titles.map((title) => ({ title })),
    rows: states.map((name, j) => ({
      label: name,
      entries: [
        quantity(freeRun[j], name),
        quantity(oneStep[j], name),
        ...withCoverage ? [`${Math.round(100 * coverage[j])}%`] : [],
        ...horizons.map(({ rmse }) => quantity(rmse[j], name)),
      ].map((text) => ({ text })),
    })),
  };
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
  const { warmup, steps, uncertainty, horizons, report, force } = flags;
  checkOutputs(outputOf("--report", report, REPORT), {
    inputs: [modelFile, dataFile].map(userPath),
    force,
  });
  const result = naming(dataFile, () => evaluate(model, recording, { warmup, steps, horizons }));
  const { runs, diverged, left } = result;
  const grid = gridOf(result, states, uncertainty);
  show(flags.json ? JSON.stringify({ states, ...result }, null, 2) : plainTable(grid));
  const warnings = [
    ...recording.notes,
    ...warmUpWarnings(model, warmup ?? model.delays + 1),
    ...left > 0 ? [`${left} of ${countOf(runs, "run")} left the training data`] : [],
    ...diverged > 0 ? [`${diverged} of ${countOf(runs, "run")} diverged`] : [],
  ];
  warnings.forEach(warn);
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
  .option("--report <file>", "draw the run in an HTML file")
  .option("--json", "print JSON, in which an infinite error is null")
  .addOption(forceOption())
  .action(run);
