// A fitted model in words and tables, for the terminal and for its report.

import { type Model, sourceOf } from "../../model/model.ts";
import type { Candidate } from "../../model/model_data.ts";
import { modeCount } from "../../model/modes.ts";
import type { EdmdParameters } from "../../model/operators/fitted_edmd.ts";
import { countOf } from "../../support/describe.ts";
import { formatError } from "../labels.ts";
import type { Grid } from "../tables/grid.ts";

export function degreeOf(model: Model): number | undefined {
  const { data, predictor } = sourceOf(model);
  if (data.refined) {
    return data.refined.space.corrections.length > 0 ? data.refined.space.corrections[0].degree : 1;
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
    refinement && `refined, order ${refinement.order}`,
    degree !== undefined && `degree ${degree}`,
    countOf(clusters, "cluster"),
    !refinement && countOf(delays, "delay"),
    refinement?.deadTimes.some(Boolean) && `dead time ${refinement.deadTimes.join("/")}`,
    refinement?.integrating.length && countOf(refinement.integrating.length, "integrator"),
    refinement?.form === "hidden" && "hidden states",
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

/** The chosen candidate, the best global operator of its kind, and the best linear one. */
export function contenders({ candidates }: Model): { label: string; candidate: Candidate }[] {
  const best = (among: Candidate[]): Candidate | undefined =>
    among.toSorted((a, b) => a.score - b.score)[0];
  const globals = candidates.filter(({ clusters }) => clusters === 1);
  const linear = globals.filter(({ degree }) => degree === 1);
  return Object.entries({
    "this model": candidates.find(({ chosen }) => chosen),
    "global EDMD": best(globals.filter(({ degree }) => degree !== 1)) ?? best(linear),
    "linear model": best(linear),
  }).flatMap(([label, candidate]) => candidate ? [{ label, candidate }] : []);
}

/** Undefined where there were too few rows to hold any out. */
export function heldOutGrid(model: Model): Grid | undefined {
  const shown = contenders(model);
  const run = shown[0]?.candidate.freeRun;
  if (shown.length === 0) return;
  const row = (label: string, text: (candidate: Candidate) => string): Grid["rows"][number] => (
    { label, entries: shown.map(({ candidate }) => ({ text: text(candidate) })) }
  );
  return {
    name: "held-out",
    title: "Held-out error (RMSE)",
    note: `Each part of the data is predicted by a fit to the rest${
      run ? `, in free runs of up to ${countOf(run.steps, "step")}` : ""
    }.`,
    columns: shown.map(({ label }) => ({ title: label })),
    rows: [
      row(
        "degree, clusters before pruning, delays",
        ({ degree = "–", clusters, delays }) => `${degree}, ${clusters}, ${delays}`,
      ),
      ...model.states.map((name, j) =>
        row(`one-step ${name}`, ({ oneStep }) => formatError(oneStep[j]))
      ),
      ...run
        ? model.states.map((name, j) =>
          row(`free-run ${name}`, ({ freeRun }) => formatError(freeRun!.errors[j]))
        )
        : [],
      ...run
        ? [
          row("free runs that diverged", ({ freeRun }) => `${Math.ceil(100 * freeRun!.diverged)}%`),
        ]
        : [],
    ],
  };
}

export function candidateGrid({ candidates }: Model): Grid | undefined {
  if (candidates.length === 0) return;
  return {
    name: "candidates",
    title: "Settings tried",
    note:
      `The score is the held-out ${
        candidates[0].freeRun ? "free-run" : "one-step"
      } error in standard deviations of the states. ` +
      "Among scores that differ only by chance, the simplest setting is chosen." +
      (candidates.some(({ refinement }) => refinement)
        ? " Refined and unrefined settings are scored on different runs; the best of each kind then met on the same."
        : ""),
    columns: [{ title: "score" }],
    rows: candidates.toSorted((a, b) =>
      Number(!a.refinement) - Number(!b.refinement) || a.score - b.score
    ).map((candidate) => ({
      label: `${settingText(candidate)}${candidate.chosen ? " (chosen)" : ""}`,
      entries: [{ text: formatError(candidate.score, 3), best: candidate.chosen }],
    })),
  };
}
