import { boundedRunner } from "./bounds.ts";
import { MixtureRunner } from "./mixture/mixture_runner.ts";
import { coreLayout, type ModelData } from "./model_data.ts";
import { modalRunner } from "./modes.ts";
import type { FittedPredictor } from "./operators/fitted_predictor.ts";
import { refinedRunner } from "./state_space/filter_runner.ts";
import type { Runner } from "./runner.ts";

export function createRunner(data: ModelData, predictor: FittedPredictor): Runner {
  const core = { ...data, layout: coreLayout(data) };
  const runner = data.refined
    ? refinedRunner(core, data.refined, predictor.dictionary)
    : new MixtureRunner(core, predictor);
  const expanded = data.modes ? modalRunner(data.modes, runner) : runner;
  return data.bounds ? boundedRunner(data.bounds, expanded) : expanded;
}
