// Whether the data suits the settings, and whether the search had room.

import { featureCount } from "../../../estimators/em/partition.ts";
import { degreesOf, edmd } from "../../../estimators/predictors/edmd.ts";
import { LINEAR } from "../../../estimators/search/policy.ts";
import { type FitOptions, MAX_ORDER, resolveOptions } from "../../../estimators/settings.ts";
import type { Assessment } from "../../../model/assessment.ts";
import { type Model, sourceOf } from "../../../model/model.ts";
import { coreLayout } from "../../../model/model_data.ts";
import { MOST_REFINED_STATES } from "../../../stages/fitting/spaces.ts";
import { countOf } from "../../../support/describe.ts";
import { countSteps, followedSteps } from "../../../trajectories/embed.ts";
import { MOST_AUTO_DELAYS } from "../../../trajectories/embeddings.ts";
import { columnOf, type FlatRecording, rowCount } from "../../../trajectories/recording.ts";
import { degreeOf, modelText } from "../model_summary.ts";
import { plainNumber } from "../quantities.ts";
import type { Warning } from "./warning.ts";

/** With fewer steps than this, held-out errors are little more than guesses. */
export const FEW_STEPS = 100;
const ROWS_PER_PARAMETER = 3;

export function scarcityWarnings(
  model: Model,
  recording: FlatRecording,
  options: FitOptions,
): Warning[] {
  const { data, predictor } = sourceOf(model);
  const steps = countSteps(followedSteps(recording, data));
  const rows = rowCount(recording);
  const fitted = data.refined ? 0 : model.clusters.length *
    featureCount({ predictor: edmd({ degree: degreeOf(model) }) }, data.scaling.scale.length);
  // What the search chose, it has tested on held-out rows.
  const isLarge = degreeOf(model)! > 1 && degreesOf(options.predictor ?? edmd()).length === 1 ||
    [options.clusters, options.delays].some((given) => typeof given === "number" && given > 1);
  const isSparse = !data.refined &&
    steps < 0.5 * (rows - recording.episodes.length * (model.delays + 1));
  const isOverfitted = predictor.name === "edmd" && isLarge &&
    steps < ROWS_PER_PARAMETER * fitted && steps >= FEW_STEPS / 4;
  const counted = countOf(steps, "step");
  const message = isSparse
    ? `missing values leave only ${steps} usable steps in ${rows} rows. Leave sparse columns out with --state`
    : isOverfitted
    ? `${counted} are too few for the ${fitted} numbers that this setting fits to each state. Record more rows, or let fit choose the degree, clusters and delays`
    : steps < FEW_STEPS &&
      `only ${counted} to learn from. So few rows carry only a small model, and its errors are rough estimates. Record more`;
  return message ? [{ kind: "few-rows", message }] : [];
}

export function edgeWarnings({ candidates }: Model, options: FitOptions): Warning[] {
  const { delays = "auto", order = "auto", clusters = "auto", predictor = edmd() } = options;
  const chosen = candidates.find((one) => one.chosen);
  const edge = (what: string, flag: string, value: number): Warning => ({
    kind: "search-edge",
    message: `the search ended at ${what}, and more may help. Try --${flag} ${value}`,
    remedy: { fit: flag === "degree" ? { predictor: edmd({ degree: value }) } : { [flag]: value } },
  });
  if (chosen?.refinement) {
    const isTop = chosen.refinement.size === LINEAR.orders.at(-1);
    return isTop && delays === "auto" && order === "auto"
      ? [edge("its highest order", "order", MAX_ORDER)]
      : [];
  }
  // These flags would narrow the refined models too, or rule them out.
  if (!chosen || candidates.some(({ refinement }) => refinement)) return [];
  const degrees = degreesOf(predictor);
  return [
    delays === "auto" && chosen.delays === MOST_AUTO_DELAYS &&
    edge("its longest memory", "delays", 2 * MOST_AUTO_DELAYS),
    degrees.length > 1 && chosen.degree === degrees.at(-1)!.degree &&
    edge("its highest degree", "degree", chosen.degree! + 2),
    clusters === "auto" && chosen.clusters >= 64 &&
    edge("its most clusters", "clusters", 2 * chosen.clusters),
  ].filter((warning) => warning !== false);
}

export function unrefinedWarnings(model: Model, options: FitOptions): Warning[] {
  const { refine, delays } = resolveOptions(options);
  const { length: width } = coreLayout(sourceOf(model).data).states;
  const isRuledOut = refine === "auto" && typeof delays === "number" &&
    width <= MOST_REFINED_STATES && width * (delays + 1) > MOST_REFINED_STATES;
  return isRuledOut
    ? [{
      kind: "not-refined",
      message:
        `with --delays ${delays} the model is too large to train on free runs, which noisy data needs. Try --delays auto`,
      remedy: { fit: { delays: "auto" } },
    }]
    : [];
}

export function soundnessWarnings(
  model: Model,
  { isReplacement, isUnsound }: Assessment,
): Warning[] {
  const fault = "went wrong in forecasts of its own training rows";
  const message = isReplacement
    ? `the first choice ${fault}, so a sound one with ${
      modelText(model).split(";")[0]
    } is saved instead`
    : isUnsound &&
      `this model ${fault}, so the errors above may flatter it. Check it with score, or fit with simpler settings`;
  return message ? [{ kind: "unsound", message }] : [];
}

/** Noise may pass a bound by so many one-step errors, and anything on this share of the rows. */
const PAST_BOUND = { errors: 4, share: 0.01 };

export function boundWarnings(model: Model, recording: FlatRecording): Warning[] {
  const { bounds = [], assessment } = sourceOf(model).data;
  return bounds.flatMap(({ index, low = -Infinity, high = Infinity }) => {
    const margin = PAST_BOUND.errors * (assessment?.performance.model.oneStep[index] ?? 0);
    const values = columnOf(recording, "states", index);
    const share = values.filter((value) => value < low - margin || value > high + margin).length /
      values.length;
    const message = `"${model.states[index]}" lies beyond its bounds on ${
      plainNumber(100 * share, 2)
    }% of the rows, where no forecast can follow it. Check --bounds`;
    return share > PAST_BOUND.share ? [{ kind: "bounds", message }] : [];
  });
}
