import type { Model } from "../../model/model.ts";
import { runEpisode } from "../../trajectories/forecast.ts";
import { type FlatRecording, sliceEpisode } from "../../trajectories/recording.ts";
import { candidateFigure } from "../figures/candidates.ts";
import type { Figure } from "../figures/canvas.ts";
import { convergenceFigure } from "../figures/convergence.ts";
import { eigenvalueFigure } from "../figures/eigenvalues.ts";
import { paletteFor } from "../figures/palette.ts";
import { partitionFigure } from "../figures/partition.ts";
import { rolloutFigure } from "../figures/rollouts.ts";
import { markup } from "../html.ts";
import { figuresMarkup, pageText } from "../page.ts";
import { change } from "../study/finding.ts";
import { htmlTable } from "../tables/html.ts";
import { measuredExhibit } from "./measured_exhibit.ts";
import { candidateGrid, contenders, heldOutGrid, modelText } from "./model_summary.ts";

const DRAWN_ROWS = 600;

function figures(model: Model, recording: FlatRecording): Figure[] {
  const longest = recording.episodes.reduce((a, b) => b.states.length > a.states.length ? b : a);
  const run = runEpisode(model, sliceEpisode(recording, longest, [0, DRAWN_ROWS]), {});
  const drawn = {
    predicted: run?.states.slice(0, run.divergedAt) ?? [],
    truth: run?.measured ?? [],
  };
  const exhibits = [{
    ...measuredExhibit(model, recording),
    label: "model",
    method: "model",
    run: drawn,
  }];
  const palette = paletteFor(["", "model"]);
  return [
    run && {
      ...rolloutFigure(exhibits, palette, { states: model.states.length, truth: "measured" }),
      title: "A free run beside the measurements",
      caption:
        "From the start of the longest episode. The model was fitted to these rows, so the held-out errors are the better guide.",
    },
    candidateFigure(model.candidates),
    convergenceFigure(exhibits, palette),
    model.clusters.length > 1 ? partitionFigure(exhibits) : undefined,
    eigenvalueFigure(exhibits, palette),
  ].filter((figure) => figure !== undefined);
}

/** The page that draws a fit to measurements. `notes` are shown below the finding. */
export function fitReport(
  model: Model,
  recording: FlatRecording,
  { title, notes }: { title: string; notes: readonly string[] },
): string {
  const shown = contenders(model);
  const heldOut = heldOutGrid(model);
  const tried = candidateGrid(model);
  const ratio = shown.length > 1 ? shown.at(-1)!.candidate.score / shown[0].candidate.score : 1;
  const gain = ratio === 1
    ? ""
    : ` Its held-out error is ${change(ratio)} than the best linear model's.`;
  const details = tried &&
    markup`<details><summary>All settings tried</summary>${htmlTable(tried)}</details>`;
  return pageText({
    title,
    findings: [`The model has ${modelText(model)}.${gain}`, ...notes],
    lead: heldOut && htmlTable(heldOut),
    sections: [{
      title: "The fit",
      body: markup`${figuresMarkup(figures(model, recording))}${details}`,
    }],
  });
}
