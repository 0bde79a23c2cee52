import { portraitOf } from "../../attractors/attractors.ts";
import type { HeldOutRuns } from "../../estimators/validation/assess.ts";
import type { CsvRecording } from "../../files/assemble.ts";
import { type Behaviour, behaviourOf } from "../../analysis/behaviour.ts";
import { doubtsOf } from "../../analysis/doubts.ts";
import { transfersAt } from "../../analysis/transfer.ts";
import { type Assessment, halfWidths } from "../../model/assessment.ts";
import { bandAbout, holdWithin } from "../../model/bounds.ts";
import { actingPart, type Model, sourceOf } from "../../model/model.ts";
import { statesOf } from "../../model/modes.ts";
import { toRows } from "../../numerics/linear/matrix.ts";
import { checkAgainst } from "../../trajectories/matching.ts";
import { withoutOutliers } from "../../trajectories/outliers.ts";
import { attractorFigure } from "../figures/attractors.ts";
import { type Markup, markup } from "../html.ts";
import { figuresMarkup, type Page } from "../page.ts";
import { htmlTable } from "../tables/html.ts";
import { behaviourGrids } from "./behaviour_text.ts";
import { equationGrids } from "./equation_text.ts";
import { candidateFigure } from "./figures/candidates.ts";
import { clusterFigures } from "./figures/clusters.ts";
import { correctionFigure } from "./figures/correction.ts";
import { errorByHorizonFigure, residualFigure } from "./figures/errors.ts";
import { frequencyFigure } from "./figures/frequency.ts";
import { type DrawnRun, runFigure } from "./figures/run.ts";
import { stepResponseFigure } from "./figures/step_responses.ts";
import { heldOutGrid } from "./held_out_table.ts";
import { influenceGrid, inputFacts, pairsThatMatter } from "./input_text.ts";
import { candidateGrid, modelText } from "./model_summary.ts";
import { TRANSFER_NOTE, transferFacts } from "./transfer_text.ts";
import { verdictOf } from "./verdict.ts";
import type { Warning } from "./warnings/warning.ts";

/** The held-out run, in the user's states. */
function drawnRun(model: Model, { series, run }: HeldOutRuns, assessment: Assessment): DrawnRun {
  const { modes, bounds } = sourceOf(model).data;
  const { deviations } = series.stateMoments;
  const rows = (values: Float64Array, width: number): number[][] =>
    width > 0 ? toRows(values.subarray(run.from * width, run.end * width), width) : [];
  const measured = rows(series.states, deviations.length);
  const shown = run.now + 1 - run.from;
  const predicted = toRows(run.errors, deviations.length).map((errors, k) =>
    errors.map((error, j) => measured[shown + k][j] + error * deviations[j])
  );
  const expand = (row: number[]): number[] => modes ? statesOf(modes, row) : row;
  const forecast = predicted.map((row) => holdWithin(bounds, expand(row)));
  return {
    shown,
    measured: measured.map(expand),
    predicted: forecast,
    inputs: rows(series.inputs, model.inputs.length),
    band: forecast.map((row, k) =>
      bandAbout(
        row,
        halfWidths(assessment, { step: k + 1, shown, needed: model.delays + 1 }),
        bounds,
      )
    ),
  };
}

function transferMarkup(model: Model, { point }: Behaviour): Markup | false {
  const { states: outputs, inputs } = model;
  const items = transferFacts({
    transfer: transfersAt(model, point) ?? [],
    outputs,
    inputs,
    dt: 0,
    shown: pairsThatMatter(model),
  })
    .map(({ label, formula, facts }) =>
      markup`<li>${label} = <code>${formula}</code><br>${facts}</li>`
    );
  return items.length > 0 &&
    markup`<div class="table"><h3>Transfer functions</h3><ul>${items}</ul><p class="note">${TRANSFER_NOTE}</p></div>`;
}

const present = <Item>(items: readonly (Item | undefined)[]): Item[] =>
  items.filter((item) => item !== undefined);

/** The multiplications that the picture of the attractors may take: about a second. */
const WORK = 1e9;

/** What a fit knew, and a model file does not hold. */
export interface FitContext {
  readonly recording?: CsvRecording;
  readonly warnings: readonly Warning[];
  readonly heldOutRuns?: HeldOutRuns;
  /** What an update changed. */
  readonly changes?: readonly string[];
}

/** The page from which to decide whether to use a model of these files. */
export function fitPage(
  whole: Model,
  files: readonly string[],
  { recording: given, warnings, heldOutRuns, changes = [] }: FitContext,
): Page {
  const model = actingPart(whole);
  const recording = given &&
    { ...checkAgainst(model, withoutOutliers(given)), angles: given.angles };
  const { assessment, modes } = sourceOf(model).data;
  const behaviour = behaviourOf(model);
  const heldOut = heldOutGrid(model);
  const tried = candidateGrid(model);
  const equations = equationGrids(model);
  const influence = influenceGrid(model);
  // One input has no rivals, so its influence gets no section of its own.
  const areInputsCompared = model.inputs.length > 1;
  const grids = [
    ...behaviourGrids(behaviour, model),
    ...influence && !areInputsCompared ? [influence] : [],
  ];
  const tested = assessment && heldOutRuns && { assessment, heldOutRuns };
  const run = tested && runFigure(model, drawnRun(model, tested.heldOutRuns, tested.assessment), {
    title: "A held-out run",
    caption:
      `A long run of typical error, by a fit that did not train on these rows. It is given the inputs, and no state after the warm-up.${
        modes ? " The measurements are shown as far as the modes hold them." : ""
      }`,
  });
  const errors = present([
    assessment && errorByHorizonFigure(assessment),
    heldOutRuns && residualFigure(heldOutRuns),
  ]);
  const inside = present(
    recording
      ? [
        model.inputs.length === 0
          ? attractorFigure(portraitOf(model, { data: recording }), { work: WORK })
          : undefined,
        stepResponseFigure(model, recording, behaviour),
        frequencyFigure(model, recording),
        ...clusterFigures(model, recording),
      ]
      : [],
  );
  return {
    title: `A model of ${files.join(", ")}`,
    findings: [
      verdictOf(model).verdict,
      ...warnings.map(({ message }) => `Warning: ${message}.`),
      ...changes.map((change) => `Changed: ${change}.`),
      ...given?.notes ?? [],
      `The model: ${modelText(model)}.`,
      ...inputFacts(whole).map(([label, text]) => `Its ${label} inputs: ${text}.`),
    ],
    lead: markup`${figuresMarkup(present([run]))}${heldOut && htmlTable(heldOut)}`,
    sections: present([
      equations.length > 0
        ? {
          title: "The equations",
          body: markup`${equations.map(htmlTable)}${
            figuresMarkup(present([correctionFigure(model)]))
          }`,
        }
        : undefined,
      areInputsCompared
        ? influence && { title: "Which inputs matter", body: htmlTable(influence) }
        : undefined,
      errors.length > 0 ? { title: "The errors", body: figuresMarkup(errors) } : undefined,
      {
        title: "The behaviour",
        body: markup`${grids.map(htmlTable)}${
          doubtsOf(model, behaviour).map((doubt) => markup`<p>At that resting point, ${doubt}.</p>`)
        }${transferMarkup(model, behaviour)}${figuresMarkup(inside)}`,
      },
      tried &&
      {
        title: "The search",
        body: markup`${
          figuresMarkup(present([candidateFigure(sourceOf(model).data.candidates)]))
        }<details><summary>All settings tried</summary>${htmlTable(tried)}</details>`,
      },
    ]),
  };
}
