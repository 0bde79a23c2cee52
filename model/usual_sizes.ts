import { stateWidth } from "./layout.ts";
import { coreLayout, type ModelData } from "./model_data.ts";
import { spreadOverStates } from "./modes.ts";

/** The mean of a quantity over clusters, each counting by its weight. */
export function meanOver<Cluster extends { readonly weight: number }>(
  clusters: readonly Cluster[],
): (valueOf: (cluster: Cluster) => number) => number {
  const total = clusters.reduce((sum, { weight }) => sum + weight, 0);
  return (valueOf) =>
    clusters.reduce((sum, cluster) => sum + cluster.weight * valueOf(cluster) / total, 0);
}

/** The standard deviation of each column of regressors over the training data. */
export function regressorDeviations(
  { mixture: { clusters }, scaling: { scale } }: ModelData,
): number[] {
  const meanOf = meanOver(clusters);
  return Array.from(scale, (unit, j) => {
    const mean = meanOf(({ center }) => center[j]);
    const variance = meanOf(({ center, covariance }) =>
      covariance[j * (scale.length + 1)] + (center[j] - mean) ** 2
    );
    return unit * (variance > 1e-24 ? Math.sqrt(variance) : 1);
  });
}

/** The same for each of the user's states and inputs. */
export function usualSizes(data: ModelData): { states: number[]; inputs: number[] } {
  const layout = coreLayout(data);
  const deviations = regressorDeviations(data);
  const states = deviations.slice(0, layout.states.length);
  return {
    states: data.modes ? spreadOverStates(data.modes, states).map((size) => size || 1) : states,
    inputs: deviations.slice(stateWidth(layout), stateWidth(layout) + layout.inputs.length),
  };
}

export interface Range {
  readonly low: number;
  readonly high: number;
}

/**
 * How far each of them went, and an angle at most one turn. Of wide data's states, only the mean
 * and the spread are known.
 */
export function usualRanges(data: ModelData): { states: Range[]; inputs: Range[] } {
  const { layout, modes, extent, scaling: { offset, scale } } = data;
  const rangeOf = (j: number): Range => ({
    low: offset[j] + scale[j] * extent.low[j],
    high: offset[j] + scale[j] * extent.high[j],
  });
  const states = usualSizes(data).states.map((size, j) =>
    modes ? { low: modes.means[j] - 2 * size, high: modes.means[j] + 2 * size } : rangeOf(j)
  );
  for (const { index, center, period } of layout.angles) {
    if (states[index].high - states[index].low < period) continue;
    states[index] = { low: center - period / 2, high: center + period / 2 };
  }
  return {
    states,
    inputs: layout.inputs.map((_, k) => rangeOf(stateWidth(coreLayout(data)) + k)),
  };
}
