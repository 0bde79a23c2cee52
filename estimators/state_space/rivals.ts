import type { Dynamics } from "../../model/state_space/state_space.ts";
import { RIVALS } from "../search/policy.ts";
import { ranked } from "../validation/comparison.ts";
import type { Series } from "../validation/series.ts";
import type { Network } from "./network.ts";
import { opened } from "./noise/opening.ts";
import { savedSpace } from "./saved_space.ts";
import type { MemberTrial } from "./search/explorer.ts";

/** A network as a model file holds one. With no noise model, it keeps to its fixed gain. */
function dynamicsOf(network: Network, series: Series): Dynamics {
  const { size } = network.structure;
  const { length: outputs } = series.columns.states;
  const observer = {
    rows: 1,
    taps: [],
    encoder: new Float64Array(size * (1 + outputs)),
    doubt: new Float64Array(size * size),
    disturbance: new Float64Array(size * size),
    noise: new Float64Array(outputs).fill(1),
    prior: series.stateMoments,
  };
  return {
    space: savedSpace(network, series),
    observer: opened(observer, network, series, Number.MAX_SAFE_INTEGER),
  };
}

/**
 * Some of the best trials, each from another split. The data cannot tell them from the model, so
 * where they part from it, the data says little. None has a dead time beyond `delays`.
 */
export function rivalsOf(
  trials: readonly MemberTrial[],
  series: Series,
  delays: number,
): Dynamics[] {
  return ranked(trials).filter((_, rank) => rank % RIVALS.stride === 0)
    .map(({ folds }, k) => folds[k % folds.length].network)
    .filter(({ structure }) => structure.deadTimes.every((lag) => lag <= delays))
    .slice(0, RIVALS.count).map((network) => dynamicsOf(network, series));
}
