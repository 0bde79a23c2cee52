import { fitMixture } from "./fit_mixture.ts";
import { createModel, type Model, type ModelData } from "./model.ts";
import { edmd } from "./predictors/edmd.ts";
import { type FitOptions, resolveSettings } from "./settings.ts";
import { toTransitions, type TransitionData } from "./transitions.ts";

export function fitModelData(data: TransitionData, options: FitOptions): ModelData {
  const transitions = toTransitions(data);
  return { mixture: fitMixture(transitions, resolveSettings(options, transitions.count)) };
}

export function fit(data: TransitionData, options: FitOptions = {}): Model {
  return createModel(fitModelData(data, options), options.predictor ?? edmd());
}
