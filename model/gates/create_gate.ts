import type { Mixture } from "../model_data.ts";
import type { FittedPredictor } from "../operators/fitted_predictor.ts";
import type { Gate } from "./gate.ts";
import { GeometricGate } from "./geometric.ts";
import { Panel } from "./operator_set.ts";
import { VarianceGate } from "./variance.ts";

export function createGate(mixture: Mixture, predictor: FittedPredictor, outputs: number): Gate {
  const panel = new Panel(mixture, predictor);
  const blends = mixture.gate === "variance" && panel.operators.length > 1;
  return blends ? new VarianceGate(panel, outputs) : new GeometricGate(panel);
}
