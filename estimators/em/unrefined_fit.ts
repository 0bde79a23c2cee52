import type { ModelData } from "../../model/model_data.ts";
import type { Job } from "../../support/pool.ts";
import type { LocalPredictor } from "../predictors/local_predictor.ts";
import { sparseLinear } from "../predictors/sparse_linear.ts";
import type { Settings } from "../settings.ts";
import type { TrainingSet } from "../transitions.ts";
import { fitFallback } from "./fallback.ts";
import { fitOnce } from "./single_fit.ts";

export interface UnrefinedFit {
  readonly set: TrainingSet;
  readonly settings: Settings;
  /** If given, the model is linear and uses only these. */
  readonly lags?: readonly number[];
  /** Whether it fades into a linear model beyond the data. */
  readonly isGuarded: boolean;
}

export const unrefinedJob: Job<UnrefinedFit, ModelData> = {
  name: "unrefined",
  *run({ set, settings, lags, isGuarded }) {
    const predictor: LocalPredictor = lags ? sparseLinear(set.layout, lags) : settings.predictor;
    const fitted = { ...yield* fitOnce(set, { ...settings, predictor }), candidates: [] };
    return isGuarded ? { ...fitted, fallback: fitFallback(set, fitted.scaling) } : fitted;
  },
};
