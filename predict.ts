/**
 * Loads a saved model and predicts with it. This entry point has no dependencies and needs no
 * runtime feature, so it suits a web page or Node.
 *
 * @module
 */

export type {
  Rollout,
  RunOptions,
  RunUncertainty,
  Start,
  StepOptions,
  Uncertainty,
} from "./model/forecaster.ts";
export type { Jacobian } from "./model/jacobian.ts";
export type { FittedPredictor } from "./model/operators/fitted_predictor.ts";
export type { Candidate } from "./model/model_data.ts";
export type { Cluster, Model } from "./model/model.ts";
export { loadModel, type LoadOptions } from "./model/file/model_file.ts";
export { InputError } from "./support/input_error.ts";
