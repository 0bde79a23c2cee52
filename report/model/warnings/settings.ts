// Whether the data suits the settings, and whether the search had room.

import { degreesOf, edmd } from "../../../estimators/predictors/edmd.ts";
import { type FitOptions, resolveOptions } from "../../../estimators/settings.ts";
import type { Assessment } from "../../../model/assessment.ts";
import { summaryOf } from "../../../model/kinds.ts";
import { type Model, sourceOf } from "../../../model/model.ts";
import { coreLayout } from "../../../model/model_data.ts";
import { geometricMean } from "../../../numerics/statistics/descriptive.ts";
import { FAMILIES } from "../../../search/families.ts";
import { MOST_HIDDEN_STATES } from "../../../search/state_space/family.ts";
import { countOf } from "../../../support/describe.ts";
import { countSteps, followedSteps } from "../../../trajectories/embed.ts";
import { columnOf, type FlatRecording, rowCount } from "../../../trajectories/recording.ts";
import { modelText } from "../model_summary.ts";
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
  const source = sourceOf(model);
  const { data } = source;
  const steps = countSteps(followedSteps(recording, data));
  const rows = rowCount(recording);
  const { regressors: fitted = 0, degree = 1 } = summaryOf(source);
  // What the search chose, it has tested on held-out rows.
  const isLarge = degree > 1 && degreesOf(options.predictor ?? edmd()).length === 1 ||
    [options.clusters, options.delays].some((given) => typeof given === "number" && given > 1);
  const isSparse = !data.observer &&
    steps < 0.5 * (rows - recording.episodes.length * (model.delays + 1));
  const isOverfitted = isLarge &&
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

export function edgeWarnings(model: Model, options: FitOptions): Warning[] {
  const { candidates } = sourceOf(model).data;
  const chosen = candidates.find((one) => one.chosen);
  if (!chosen) return [];
  const isAlone = candidates.every(({ kind }) => kind === chosen.kind);
  const edges = FAMILIES.find(({ name }) => name === chosen.kind)?.edges?.(
    chosen,
    options,
    isAlone,
  );
  return (edges ?? []).map(({ limit, option, value }) => ({
    kind: "search-edge",
    message: `the search ended at ${limit}, and more may help. Try --${option} ${value}`,
    remedy: {
      fit: option === "degree" ? { predictor: edmd({ degree: value }) } : { [option]: value },
    },
  }));
}

export function ruledOutWarnings(model: Model, options: FitOptions): Warning[] {
  const { refine, delays } = resolveOptions(options);
  const { length: width } = coreLayout(sourceOf(model).data).states;
  const isRuledOut = refine === "auto" && typeof delays === "number" &&
    width <= MOST_HIDDEN_STATES && width * (delays + 1) > MOST_HIDDEN_STATES;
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
  const fault = "went wrong in forecasts of the training record";
  const message = isReplacement
    ? `the first choice ${fault}, so a sound one is saved instead (${
      modelText(model).split(";")[0]
    })`
    : isUnsound &&
      `this model ${fault}, so the errors above may flatter it. Check it with score, or fit with simpler settings`;
  return message ? [{ kind: "unsound", message }] : [];
}

export function hasteWarnings(model: Model): Warning[] {
  const message =
    "the search was cut short, so this is the best model that it had found by then. A full search may find a better one, and gives the same one every time";
  return sourceOf(model).data.isCutShort ? [{ kind: "cut-short", message }] : [];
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

/** A brief new fit that has under this share of an update's error has found what that could not. */
const OUTDONE = 0.7;

export function updateWarnings(model: Model): Warning[] {
  const { fresh, model: own } = sourceOf(model).data.assessment?.performance ?? {};
  const share = fresh && geometricMean(fresh.freeRun.map((error, j) => error / own!.freeRun[j]));
  const message =
    "a new fit to these rows has clearly less error than the update, so the plant has changed its form. Fit it without --from";
  return share && share < OUTDONE ? [{ kind: "outdated", message }] : [];
}
