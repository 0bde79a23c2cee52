import { type Assessment, fitPercent } from "../../model/assessment.ts";
import { type Model, sourceOf } from "../../model/model.ts";
import { mean } from "../../numerics/statistics/descriptive.ts";
import { countOf } from "../../support/describe.ts";
import { percent } from "./quantities.ts";

/** The fit in percent, from which a model is good, or at least of some use. */
export const FITS = { good: 80, fair: 30 };

/** The mean over the states of the fit in percent, at each horizon. */
function fitsByHorizon({ performance: { model, mean: baseline } }: Assessment): number[] {
  return model.byHorizon.map((errors) =>
    mean(errors.map((error, j) => 100 * (1 - (error / baseline.freeRun[j] || 0))))
  );
}

export function overallFit(assessment: Assessment): number {
  return mean(fitPercent(assessment.performance.model, assessment));
}

/** The longest horizon up to which the fit stays at this level, or 0. */
export function reachOf(assessment: Assessment, level: number): number {
  const failing = fitsByHorizon(assessment).findIndex((fit) => !(fit >= level));
  return assessment.horizons[(failing < 0 ? assessment.horizons.length : failing) - 1] ?? 0;
}

/** Whether to use the model, and how far ahead, in a sentence or two. */
export function verdictOf(model: Model): string {
  const { assessment } = sourceOf(model).data;
  if (!assessment) {
    return "Untested in free runs: the data has too few consecutive rows to hold any out.";
  }
  const fit = overallFit(assessment);
  const [good, fair] = [FITS.good, FITS.fair].map((level) => reachOf(assessment, level));
  const runs = `free runs of up to ${countOf(assessment.steps, "step")}`;
  const figure = `${runs} fit ${percent(fit)} on held-out rows`;
  if (fit >= FITS.good) return `Good: ${figure}.`;
  if (good > 0) {
    return `Good for about ${countOf(good, "step")} ahead, and ${
      fit >= FITS.fair ? "fair" : "poor"
    } over a long run: ${figure}.`;
  }
  if (fit >= FITS.fair) return `A rough guide: ${figure}.`;
  if (fair > 0) {
    return `A rough guide for about ${countOf(fair, "step")} ahead, and no further: ${figure}.`;
  }
  return `Do not forecast with this model: ${figure}.`;
}
