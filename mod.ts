/**
 * Cluster-Weighted EDMD: learns a nonlinear dynamical system as a mixture of local Koopman
 * operators. The method is by Tomaz, Rosenblatt, Kicis, Jones and de Lucena (2026).
 *
 * @module
 */

export { fit } from "./estimators/fit.ts";
export type {
  FittedPredictor,
  LocalPredictor,
  WeightedTransitions,
} from "./estimators/local_predictor.ts";
export type { Model } from "./estimators/model.ts";
export { edmd, type EdmdOptions } from "./estimators/predictors/edmd.ts";
export type { EdmdParameters } from "./estimators/predictors/fitted_edmd.ts";
export {
  taylor,
  type TaylorOptions,
  type TaylorParameters,
} from "./estimators/predictors/taylor.ts";
export { cw } from "./estimators/responsibilities/cw.ts";
export { gmm } from "./estimators/responsibilities/gmm.ts";
export type { Evidence, Responsibility } from "./estimators/responsibility.ts";
export type { FitOptions } from "./estimators/settings.ts";
export type { TransitionData, Transitions } from "./estimators/transitions.ts";
export {
  aggregate,
  type AggregateOptions,
  type Comparison,
  type Summary,
} from "./stages/aggregate.ts";
export { type Horizon, rollout, type RolloutOptions } from "./stages/rollout.ts";
export { type FlatTransitions, type Sample, sample, type SampleOptions } from "./stages/sample.ts";
export { score, type ScoreInputs, type Scores } from "./stages/score.ts";
export { InputError } from "./support/input_error.ts";
export { duffing } from "./systems/duffing.ts";
export { lorenz } from "./systems/lorenz.ts";
export { pendulum } from "./systems/pendulum.ts";
export type { PerState, SamplerOptions } from "./systems/samplers.ts";
export type { Box, System } from "./systems/system.ts";
