/**
 * Loads a saved model and predicts with it. This entry point has no dependencies and needs no
 * runtime feature, so it suits a web page or Node.
 *
 * @module
 */

export type {
  Rollout,
  RunOptions,
  Start,
  StepOptions,
  Uncertainty,
} from "./estimators/forecaster.ts";
export type { FittedPredictor } from "./estimators/local_predictor.ts";
export type { Candidate } from "./estimators/model_data.ts";
export type { Cluster, Model } from "./estimators/model.ts";
export { loadModel, type LoadOptions } from "./estimators/model_file.ts";
export { InputError } from "./support/input_error.ts";
