import { featureCount } from "../../../estimators/em/partition.ts";
import { createSeries } from "../../../estimators/validation/series.ts";
import { degreesOf, edmd } from "../../../estimators/predictors/edmd.ts";
import { LINEAR } from "../../../estimators/search/policy.ts";
import { type FitOptions, MAX_ORDER, resolveOptions } from "../../../estimators/settings.ts";
import type { Assessment } from "../../../model/assessment.ts";
import { type Model, sourceOf } from "../../../model/model.ts";
import { countOf } from "../../../support/describe.ts";
import { countSteps, followedSteps } from "../../../trajectories/embed.ts";
import { MOST_AUTO_DELAYS } from "../../../trajectories/embeddings.ts";
import { findOutliers, withoutOutliers } from "../../../trajectories/outliers.ts";
import { type FlatRecording, rowCount } from "../../../trajectories/recording.ts";
import { degreeOf, modelText } from "../model_summary.ts";
import { FITS, overallFit, reachOf } from "../verdict.ts";
import { undeclaredAngles, unlabelledDegrees } from "./angles.ts";
import { outlierWarnings, seamWarnings } from "./bad_rows.ts";
import { excitationWarnings, feedthroughWarnings, unnamedInputWarnings } from "./inputs.ts";
import { driftWarnings, wholeRunFit } from "./stability.ts";

// What a user should know before trusting a model. Each warning has a cause and a remedy.

export interface FitCircumstances {
  /** As it was read, with any outliers. */
  readonly recording: FlatRecording;
  readonly options: FitOptions;
}

/** With fewer steps than this, held-out errors are little more than guesses. */
const FEW_STEPS = 100;
const ROWS_PER_PARAMETER = 3;

/** From this fit in percent on, there is nothing to advise. */
const EXCELLENT = 99;

/** An error above this share of the mean's shows no skill. */
const NO_SKILL = 0.95;

function scarcityWarnings(model: Model, recording: FlatRecording, options: FitOptions): string[] {
  const { data, predictor } = sourceOf(model);
  const steps = countSteps(followedSteps(recording, data));
  const rows = rowCount(recording);
  const fitted = data.refined ? 0 : model.clusters.length *
    featureCount({ predictor: edmd({ degree: degreeOf(model) }) }, data.scaling.scale.length);
  // What the search chose, it has tested on held-out rows.
  const isLarge = degreeOf(model)! > 1 && degreesOf(options.predictor ?? edmd()).length === 1 ||
    [options.clusters, options.delays].some((given) => typeof given === "number" && given > 1);
  if (steps < 0.5 * (rows - recording.episodes.length * (model.delays + 1)) && !data.refined) {
    return [
      `missing values leave only ${steps} usable steps in ${rows} rows. Leave sparse columns out with --state`,
    ];
  }
  if (
    predictor.name === "edmd" && steps < ROWS_PER_PARAMETER * fitted &&
    isLarge &&
    steps >= FEW_STEPS / 4
  ) {
    return [
      `${
        countOf(steps, "step")
      } are too few for the ${fitted} numbers that this setting fits to each state. Record more rows, or let fit choose the degree, clusters and delays`,
    ];
  }
  return steps < FEW_STEPS
    ? [
      `only ${
        countOf(steps, "step")
      } to learn from. So few rows carry only a small model, and its errors are rough estimates. Record more`,
    ]
    : [];
}

function skillWarnings(
  { states, inputs }: Model,
  { performance: { model, mean } }: Assessment,
  fit: number,
): string[] {
  if (states.every((_, j) => model.oneStep[j] > NO_SKILL * mean.oneStep[j])) {
    return [
      "the mean does as well as this model, even one step ahead. The rows may be noise, out of order, or too far apart in time: check their order, or sample faster",
    ];
  }
  return inputs.length > 0 && fit < 100 * (1 - NO_SKILL) && fit > -100
    ? [
      "in a free run, the mean does as well as this model. Something that was not recorded may drive the plant: record it, or excite the inputs more strongly",
    ]
    : [];
}

function edgeWarnings(
  { candidates }: Model,
  { delays = "auto", order = "auto", clusters = "auto", predictor }: FitOptions,
): string[] {
  const chosen = candidates.find((one) => one.chosen);
  if (!chosen) return [];
  const { refinement } = chosen;
  const isDegreeOpen = degreesOf(predictor ?? edmd()).length > 1;
  const edge = (what: string, flag: string): string =>
    `the search ended at ${what}, and more may help. Try ${flag}`;
  return [
    delays === "auto" && !refinement && chosen.delays === MOST_AUTO_DELAYS &&
    edge("its longest memory", `--delays ${2 * MOST_AUTO_DELAYS}`),
    delays === "auto" && order === "auto" && refinement?.size === LINEAR.orders.at(-1) &&
    edge("its highest order", `--order ${MAX_ORDER}`),
    isDegreeOpen && !refinement && chosen.degree === degreesOf(edmd()).at(-1)!.degree &&
    edge("its highest degree", "--degree 10"),
    clusters === "auto" && !refinement && chosen.clusters >= 64 &&
    edge("its most clusters", `--clusters ${2 * chosen.clusters}`),
  ].filter((warning) => warning !== false);
}

function soundnessWarnings(model: Model, { isReplacement, isUnsound }: Assessment): string[] {
  const fault = "did much worse on its own training rows than its folds promised";
  if (isReplacement) {
    return [
      `the first choice ${fault}, so a sound one with ${
        modelText(model).split(";")[0]
      } is saved instead`,
    ];
  }
  return isUnsound
    ? [
      `this model ${fault}, so the errors above flatter it. Check it with score, or fit with simpler settings`,
    ]
    : [];
}

export function fitWarnings(
  model: Model,
  { recording: original, options }: FitCircumstances,
): string[] {
  const { assessment, layout, modes } = sourceOf(model).data;
  const outliers = findOutliers(original);
  const recording = withoutOutliers(original, outliers);
  const series = createSeries(recording.episodes, layout);
  const fit = assessment ? overallFit(assessment) : NaN;
  const whole = wholeRunFit(model, recording, assessment?.warmUp ?? model.delays + 1);

  const undeclared = undeclaredAngles(recording);
  const excitation = excitationWarnings(series, !(fit >= FITS.good));
  const unnamed = assessment && !modes ? unnamedInputWarnings(series, assessment) : [];
  const causes = [
    ...outlierWarnings(original, outliers, resolveOptions(options).refine !== false),
    ...undeclared,
    ...unlabelledDegrees(recording),
    // A wrapping angle and a stepping input jump too.
    ...undeclared.length + unnamed.length === 0 && !(fit >= EXCELLENT)
      ? seamWarnings(model, recording, original)
      : [],
    ...excitation,
    ...unnamed,
  ];
  // A symptom is named only where no cause above explains it.
  const drift = excitation.length > 0
    ? []
    : driftWarnings(model, recording, { heldOut: assessment ? fit : whole, whole });
  const skill = assessment && causes.length + drift.length === 0
    ? skillWarnings(model, assessment, fit)
    : [];
  const mayImprove = !(fit >= EXCELLENT) && causes.length + drift.length + skill.length === 0;
  return [
    ...causes,
    ...drift,
    ...skill,
    ...assessment ? soundnessWarnings(model, assessment) : [],
    ...fit >= EXCELLENT && whole >= EXCELLENT && rowCount(recording) > FEW_STEPS / 4
      ? []
      : scarcityWarnings(model, recording, options),
    ...mayImprove && !modes ? feedthroughWarnings(series) : [],
    ...mayImprove && assessment && fit < FITS.good && reachOf(assessment, FITS.fair) > 0
      ? edgeWarnings(model, options)
      : [],
  ];
}
