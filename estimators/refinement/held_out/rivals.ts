// Unrefined models, put through the same runs as the refined ones.

import { MixtureRunner } from "../../../model/mixture/mixture_runner.ts";
import type { ModelData } from "../../../model/model_data.ts";
import type { Job } from "../../../support/pool.ts";
import type { Work } from "../../../support/work.ts";
import { fitFallback } from "../../em/fallback.ts";
import { fitOnce } from "../../em/single_fit.ts";
import type { LocalPredictor } from "../../predictors/local_predictor.ts";
import { sparseLinear } from "../../predictors/sparse_linear.ts";
import type { Settings } from "../../settings.ts";
import type { TrainingSet } from "../../transitions.ts";
import type { Series } from "../series.ts";
import { judge, type Verdict } from "./judge.ts";
import type { Split } from "./splits.ts";

export interface RivalFit {
  readonly set: TrainingSet;
  readonly settings: Settings;
  /** If given, the model is linear and uses only these. */
  readonly lags?: readonly number[];
  /** Whether it fades into a linear model beyond the data. */
  readonly isGuarded: boolean;
}

export function* fitRival(
  { set, settings, lags, isGuarded }: RivalFit,
): Work<Omit<ModelData, "candidates">> {
  const predictor: LocalPredictor = lags ? sparseLinear(set.layout, lags) : settings.predictor;
  const fitted = yield* fitOnce(set, { ...settings, predictor });
  return isGuarded ? { ...fitted, fallback: fitFallback(set, fitted.scaling) } : fitted;
}

export const rivalJob: Job<RivalFit & { series: Series; split: Split }, Verdict> = {
  name: "rival",
  *run(input) {
    const data = { ...yield* fitRival(input), candidates: [] };
    return judge(new MixtureRunner(data, input.settings.predictor), input.series, input.split);
  },
};
