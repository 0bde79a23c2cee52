import { basename } from "node:path";
import { edmd } from "../../estimators/predictors/edmd.ts";
import type { FitOptions } from "../../estimators/settings.ts";
import { saveModel } from "../../model/file/model_file.ts";
import { diagnose } from "../../report/model/diagnose.ts";
import { heldOutGrid } from "../../report/model/held_out_table.ts";
import { modelText } from "../../report/model/model_summary.ts";
import { plainTable } from "../../report/tables/text.ts";
import { writeOutput } from "../../support/files.ts";
import { InputError, named } from "../../support/input_error.ts";
import { checkOutputs, MODEL_FILE, REPORT } from "../../support/outputs.ts";
import { coreCount } from "../../support/runtime.ts";
import type { FileOptions } from "../../files/options.ts";
import { recordingOf } from "../../files/read_files.ts";
import { withoutOutliers } from "../../trajectories/outliers.ts";
import {
  Command,
  forceOption,
  integer,
  integerOrAuto,
  Option,
  outputOf,
  ranges,
  userPath,
} from "../arguments.ts";
import { dataFile, withDataFlags } from "../data_flags.ts";
import { labelled, say, show, warn } from "../output.ts";
import { ProgressDisplay } from "../progress.ts";
import { fitOnThreads } from "../threads/fit_on_threads.ts";
import { understanding } from "../understanding.ts";

const REFINE = { auto: "auto", on: true, off: false } as const;

interface Flags extends
  FileOptions,
  Pick<
    FitOptions,
    | "clusters"
    | "delays"
    | "order"
    | "feedthrough"
    | "preset"
    | "seed"
    | "effort"
    | "rank"
    | "bounds"
  > {
  refine?: keyof typeof REFINE;
  out: string;
  report?: string;
  force?: boolean;
  degree?: number | "auto";
}

async function run(files: string[], flags: Flags): Promise<void> {
  const {
    out,
    report,
    force,
    degree,
    clusters,
    delays,
    order,
    feedthrough,
    preset,
    seed,
    refine,
    effort,
    rank,
    bounds,
    ...reading
  } = flags;
  const predictor = edmd({ degree });
  if (feedthrough && reading.next) {
    throw new InputError(
      "--feedthrough needs the input of the next instant, which the rows of --next do not have",
    );
  }
  const recording = recordingOf(
    await Promise.all(files.map((name) => dataFile(name, reading))),
    reading,
  );
  checkOutputs([...outputOf("--out", out, MODEL_FILE), ...outputOf("--report", report, REPORT)], {
    inputs: files.map(userPath),
    force,
  });
  show(understanding(recording, reading));

  const progress = new ProgressDisplay();
  const onProgress = (share: number): void =>
    progress.update(share, `fitting, ${Math.floor(100 * share)}%`);
  const options = {
    predictor,
    clusters,
    delays,
    order,
    feedthrough,
    preset,
    seed,
    effort,
    rank,
    bounds,
    onProgress,
    refine: refine && REFINE[refine],
  };
  const { model, evidence } = await fitOnThreads(recording, options, coreCount())
    .catch((error) => {
      throw named(files.join(", "), error);
    })
    .finally(() => progress.clear());

  writeOutput(userPath(out), saveModel(model));
  const { verdict, warnings: found } = diagnose(model, recording, options);
  const warnings = found.map(({ message }) => message);
  const heldOut = heldOutGrid(model);
  show(labelled([["chosen", modelText(model)], ["verdict", verdict]]));
  if (heldOut) show(`\n${plainTable(heldOut)}\n`);
  warnings.forEach(warn);
  if (report) {
    const { fitReport } = await import("../../report/model/fit_report.ts");
    const notes = [...warnings.map((warning) => `Warning: ${warning}.`), ...recording.notes];
    const title = `A model of ${files.map((file) => basename(file)).join(", ")}`;
    writeOutput(
      userPath(report),
      fitReport(model, withoutOutliers(recording), { title, notes, evidence }),
    );
  }
  say(`Wrote ${out}${report ? ` and ${report}` : ""}`);
}

export const command: Command = withDataFlags(
  new Command("fit")
    .description("fit a model to measurements, and say how far to trust it")
    .argument("<data.csv...>", "CSV, .xlsx or .mat files; no step is taken from one into another")
    .requiredOption("--out <model.json>", "where to save the model"),
)
  .option("--feedthrough", "also use the input at the instant that is predicted")
  .option("--degree <n>", "the degree of the monomials (default: auto)", integerOrAuto(1))
  .option("--clusters <n>", "the number of local operators (default: auto)", integerOrAuto(1))
  .option(
    "--delays <n>",
    "the past rows that join the current one (default: auto)",
    integerOrAuto(0),
  )
  .option(
    "--order <n>",
    "the size of a refined model's hidden state (default: auto)",
    integerOrAuto(1),
  )
  .addOption(
    new Option("--preset <name>", "the estimator (default: adaptive)").choices([
      "adaptive",
      "paper",
    ]),
  )
  .addOption(
    new Option(
      "--refine <when>",
      "train on free-run error (default: auto, unless degree and clusters are both given)",
    ).choices(Object.keys(REFINE)),
  )
  .addOption(
    new Option("--effort <level>", "how much the search tries (default: normal)").choices([
      "quick",
      "normal",
      "thorough",
    ]),
  )
  .option(
    "--rank <n>",
    "model only so many leading modes of the states (default: auto, for wide data)",
    integerOrAuto(1),
  )
  .option("--bounds <flow=0:,level=0:10>", "what states cannot pass; forecasts stay within", ranges)
  .option("--seed <n>", "seeds the starting partitions (default: 1)", integer())
  .option("--report <file>", "draw the fit in an HTML file")
  .addOption(forceOption())
  .action(run);
