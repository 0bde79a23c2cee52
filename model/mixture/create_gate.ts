import type { Mixture } from "../model_data.ts";
import type { FittedPredictor } from "../operators/fitted_predictor.ts";
import type { Gate } from "./gate.ts";
import { GeometricGate } from "./geometric_gate.ts";
import { OperatorSet } from "./operator_set.ts";
import { VarianceGate } from "./variance_gate.ts";

export function createGate(mixture: Mixture, predictor: FittedPredictor, outputs: number): Gate {
  const operatorSet = new OperatorSet(mixture, predictor);
  const blends = mixture.gate === "variance" && operatorSet.operators.length > 1;
  return blends ? new VarianceGate(operatorSet, outputs) : new GeometricGate(operatorSet);
}
