// What every model file says about a model, for a refined one: its clusters and its ranges.

import { type Layout, newestColumns, stateWidth } from "../../model/layout.ts";
import type { ModelData, Operator } from "../../model/model_data.ts";
import type { Dictionary } from "../../model/operators/dictionary.ts";
import { noScaling, type Scaling } from "../../model/scaling.ts";
import { Filter } from "../../model/state_space/filter.ts";
import { sharesOf } from "../../model/state_space/shares.ts";
import { type Dynamics, inputColumn, longestLag } from "../../model/state_space/state_space.ts";
import { boundsOf, type Sample, sampleOf } from "../../numerics/linear/regression.ts";
import { mean } from "../../numerics/statistics/descriptive.ts";
import { edmd } from "../predictors/edmd.ts";
import { afterHistory, type Series, totalLength, typicalLength } from "../validation/series.ts";
import { evenRuns } from "../validation/splits.ts";

const MOST_ROWS = 3000;
const PIECE_ROWS = 100;

function scalingOf({ stateMoments, inputMoments }: Series, layout: Layout): Scaling {
  const pick = (key: "means" | "deviations"): Float64Array =>
    Float64Array.from(
      newestColumns(layout),
      (j) =>
        j < stateWidth(layout) ? stateMoments[key][j] : inputMoments[key][j - stateWidth(layout)],
    );
  return { offset: pick("means"), scale: pick("deviations") };
}

/**
 * The rows of regressors that an unrefined model would see there, scaled. A missing value is the
 * mean.
 */
function regressorRows(
  rows: readonly number[],
  { states, inputs }: Series,
  layout: Layout,
  { offset, scale }: Scaling,
): Sample {
  const split = stateWidth(layout);
  const read = (values: Float64Array, width: number, newest: number, j: number): number =>
    values[Math.max(0, newest - Math.floor(j / width)) * width + j % width];
  return sampleOf(rows.length, offset.length, (k, row) => {
    for (let j = 0; j < row.length; j++) {
      const value = j < split
        ? read(states, layout.states.length, rows[k], j)
        : read(inputs, layout.inputs.length, rows[k] + Number(layout.feedthrough), j - split);
      row[j] = (value - offset[j]) / scale[j] || 0;
    }
  });
}

function weightedMoments(
  { values, width }: Sample,
  weights: Float64Array,
): Pick<Operator, "center" | "covariance"> {
  const mass = weights.reduce((sum, weight) => sum + weight);
  const center = new Float64Array(width);
  const covariance = new Float64Array(width * width);
  values.forEach((value, at) =>
    center[at % width] += weights[Math.floor(at / width)] * value / mass
  );
  weights.forEach((weight, k) => {
    for (let i = 0; weight > 1e-9 * mass && i < width; i++) {
      const pull = weight / mass * (values[k * width + i] - center[i]);
      for (let j = 0; j < width; j++) {
        covariance[i * width + j] += pull * (values[k * width + j] - center[j]);
      }
    }
  });
  return { center, covariance };
}

/**
 * The steps that a filter takes along a record. `from` and `to` hold the plant's part of its state.
 */
interface FilteredSteps {
  readonly rows: number[];
  readonly from: number[][];
  readonly to: number[][];
  readonly inputs: number[][];
  readonly shares: number[][];
}

/**
 * Each state has taken in the measurements up to its own row. So a step is what the plant was seen
 * to do, which the model's own step is only as far as the model is right.
 */
function filteredSteps(filter: Filter, series: Series, shown: number): FilteredSteps {
  const { transition, readout, state } = filter;
  const { space } = transition;
  const steps: FilteredSteps = { rows: [], from: [], to: [], inputs: [], shares: [] };
  const usable = afterHistory(series.stretches, shown);
  const length = Math.ceil(Math.min(PIECE_ROWS, typicalLength(usable)));
  const count = Math.ceil(Math.min(MOST_ROWS, totalLength(usable)) / length);
  for (
    const { from, now, end } of evenRuns(series, usable, { count, warmUp: shown, steps: length })
  ) {
    filter.run(series, Math.min(now, from + longestLag(space)), now);
    for (let row = now; row < end - 1; row++) {
      const before = [...state.subarray(0, space.size)];
      filter.predict(series.inputs, row);
      filter.correct(series, row + 1);
      steps.rows.push(row);
      steps.from.push(before);
      steps.to.push([...state.subarray(0, space.size)]);
      steps.inputs.push([...transition.z.subarray(inputColumn(space))]);
      steps.shares.push(sharesOf(transition, readout));
    }
  }
  return steps;
}

/** Each cluster has its share of the data, its region, and the best linear operator for it. */
export function describeStateSpace(
  dynamics: Dynamics,
  { series, warmUp, layout, dictionary }: {
    series: Series;
    warmUp: number;
    layout: Layout;
    dictionary?: Dictionary;
  },
): Pick<ModelData, "layout" | "scaling" | "refined" | "mixture" | "extent"> {
  const { space, observer } = dynamics;
  const { size } = space;
  const scaling = scalingOf(series, layout);
  const steps = filteredSteps(new Filter(dynamics, series.columns, dictionary), series, warmUp);
  const { shares, rows: { length: count } } = steps;
  const x = sampleOf(
    count,
    size + space.taps.length,
    (k, row) => row.set([...steps.from[k], ...steps.inputs[k]]),
  );
  const y = Float64Array.from(steps.to.flat());
  const rows = regressorRows(steps.rows, series, layout, scaling);
  const variance = mean([...observer.noise].map((own, j) => own / scaling.scale[j] ** 2));
  const transitions = {
    count,
    dimension: x.width,
    outputs: size,
    x: x.values,
    y,
    carried: space.taps.map((_, t) => size + t),
    scaling: noScaling(x.width),
  };
  const clusters = shares[0].map((_, g) => {
    // A gate that has closed everywhere still needs a region.
    const weights = Float64Array.from(shares, (own) => own[g] + 1e-12);
    return {
      weight: weights.reduce((sum, share) => sum + share) / count,
      ...weightedMoments(rows, weights),
      variance,
      parameters: edmd({ degree: 1 }).fit({
        ...transitions,
        weights,
        center: weightedMoments(x, weights).center,
      }),
      errorVariance: variance,
      meanLeverage: 1,
    };
  });
  return {
    layout,
    scaling,
    refined: dynamics,
    mixture: { gate: "smooth", clusters },
    extent: { ...boundsOf(rows), leverage: new Float64Array(clusters.length) },
  };
}
