import type { Network } from "../../estimators/state_space/network.ts";
import { withFixedGain } from "../../estimators/state_space/fixed_gain.ts";
import { stateSpaceOf } from "../../estimators/state_space/saved_space.ts";
import type { Series } from "../../estimators/validation/series.ts";
import type { Core } from "../../model/model_data.ts";
import type { StateSpaceForm } from "../../model/state_space/state_space.ts";

/**
 * A network as a model file holds one. With no noise model, it keeps to its fixed gain. Undefined
 * if it has a dead time beyond `delays`.
 */
export function rivalOf(
  network: Network,
  series: Series,
  delays: number,
): Core<StateSpaceForm> | undefined {
  const { size, deadTimes } = network.structure;
  if (deadTimes.some((lag) => lag > delays)) return;
  const { length: outputs } = series.columns.states;
  const observer = {
    rows: 1,
    taps: [],
    encoder: new Float64Array(size * (1 + outputs)),
    covariance: new Float64Array(size * size),
    disturbance: new Float64Array(size * size),
    noise: new Float64Array(outputs).fill(1),
    prior: series.stateMoments,
  };
  return {
    form: { kind: "state space", space: stateSpaceOf(network, series), regions: [] },
    observer: withFixedGain(observer, network, series, Number.MAX_SAFE_INTEGER),
  };
}
