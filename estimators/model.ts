import { toRows } from "../numerics/matrix.ts";
import { InputError } from "../support/input_error.ts";
import type { Gate } from "./gates/gate.ts";
import { GeometricGate } from "./gates/geometric.ts";
import type { FittedPredictor } from "./local_predictor.ts";
import type { Mixture } from "./mixture.ts";

export interface ModelData {
  readonly mixture: Mixture;
}

export interface Model {
  readonly clusters: readonly {
    weight: number;
    center: number[];
    covariance: number[][];
    variance: number;
    parameters: unknown;
  }[];
  readonly history: readonly number[];
  readonly parameterCount: number;
  predict(state: ArrayLike<number>): number[];
  clusterOf(state: ArrayLike<number>): number;
  rollout(state: ArrayLike<number>, options: { steps: number }): { states: number[][] };
}

export function createModel({ mixture }: ModelData, predictor: FittedPredictor): Model {
  const gate: Gate = new GeometricGate(mixture, predictor), d = mixture.clusters[0].center.length;
  const x = new Float64Array(d), out = new Float64Array(d);
  const predict = (state: ArrayLike<number>): number[] => {
    if (state.length !== d) throw new InputError(`expected ${d} numbers, found ${state.length}`);
    x.set(state);
    gate.step(x, out);
    return Array.from(out);
  };
  return {
    clusters: mixture.clusters.map((cluster) => ({
      ...cluster,
      center: Array.from(cluster.center),
      covariance: toRows(cluster.covariance, d),
    })),
    history: mixture.history,
    parameterCount: mixture.clusters
      .reduce((sum, { parameters }) => sum + predictor.parameterCount(parameters), 0),
    predict,
    clusterOf: (state) => (predict(state), gate.leader),
    rollout(state, { steps }) {
      const states = [Array.from(state)];
      while (states.length <= steps) states.push(predict(states.at(-1)!));
      return { states };
    },
  };
}
