// A fitted model in words and tables, for the terminal and for its report.

import { type Model, sourceOf } from "../../model/model.ts";
import type { Candidate } from "../../model/model_data.ts";
import { modeCount } from "../../model/modes.ts";
import type { EdmdParameters } from "../../model/operators/fitted_edmd.ts";
import { countOf } from "../../support/describe.ts";
import type { Grid } from "../tables/grid.ts";
import { plainNumber } from "./quantities.ts";

export function degreeOf(model: Model): number | undefined {
  const { data, predictor } = sourceOf(model);
  if (data.refined) {
    const { corrections, layer } = data.refined.space;
    // A dictionary's correction has no degree.
    const degrees = corrections.map(({ degree }) => degree ?? NaN);
    return Math.max(1 + Math.max(0, ...layer?.powers ?? []), ...degrees) || undefined;
  }
  return predictor.name === "edmd"
    ? (data.mixture.clusters[0].parameters as EdmdParameters).degree
    : undefined;
}

/** Such as "degree 3, 4 clusters, 1 delay", or "refined, order 2, degree 3, 1 cluster". */
function settingText(
  { degree, clusters, delays, refinement }: Pick<
    Candidate,
    "degree" | "clusters" | "delays" | "refinement"
  >,
): string {
  return [
    refinement && `refined, order ${refinement.size ?? refinement.order}`,
    degree !== undefined && `degree ${degree}`,
    countOf(clusters, "cluster"),
    !refinement && countOf(delays, "delay"),
    refinement?.deadTimes.some(Boolean) &&
    `dead time ${refinement.deadTimes.join("/")} ${
      refinement.deadTimes.join() === "1" ? "step" : "steps"
    }`,
    refinement?.integrating.length && countOf(refinement.integrating.length, "integrator"),
    refinement?.drifting && countOf(refinement.drifting.length, "drift"),
    refinement?.form === "hidden" && !refinement.size && "hidden states",
  ].filter(Boolean).join(", ");
}

export function modelText(model: Model): string {
  const { delays, feedthrough, parameterCount, candidates } = model;
  const { mixture, modes } = sourceOf(model).data;
  const { refinement } = candidates.find(({ chosen }) => chosen) ?? {};
  const setting = settingText({
    degree: degreeOf(model),
    clusters: mixture.clusters.length,
    delays,
    refinement,
  });
  const extras = `${feedthrough ? ", feedthrough" : ""}${
    modes ? `, in ${countOf(modeCount(modes), "mode")}` : ""
  }`;
  return `${setting}${extras}; ${countOf(parameterCount, "parameter")}`;
}

function kindsNote({ candidates }: Model): string {
  const refined = candidates.flatMap(({ refinement }) => refinement ?? []);
  if (refined.length === 0) return "";
  return refined[0].size === undefined
    ? " In this older file, refined and unrefined settings were scored on different runs."
    : " A model that was distilled from a committee of these has the committee's score.";
}

export function candidateGrid(model: Model): Grid | undefined {
  const { candidates } = model;
  if (candidates.length === 0) return;
  return {
    name: "candidates",
    title: "Settings tried",
    note:
      `The score is the held-out ${
        candidates[0].freeRun ? "free-run" : "one-step"
      } error in standard deviations of the states. ` +
      "Among scores that differ only by chance, the simplest setting is chosen." + kindsNote(model),
    columns: [{ title: "score" }],
    rows: candidates.toSorted((a, b) => a.score - b.score).map((candidate) => ({
      label: `${settingText(candidate)}${candidate.chosen ? " (chosen)" : ""}`,
      entries: [{ text: plainNumber(candidate.score), best: candidate.chosen }],
    })),
  };
}
