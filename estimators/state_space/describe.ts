// What every model file says about a model, for a refined one: its clusters and its ranges.

import { type Layout, newestColumns, stateWidth } from "../../model/layout.ts";
import type { ModelData, Operator } from "../../model/model_data.ts";
import type { Dictionary } from "../../model/operators/dictionary.ts";
import { noScaling, type Scaling } from "../../model/scaling.ts";
import { Filter } from "../../model/state_space/filter.ts";
import { sharesOf } from "../../model/state_space/shares.ts";
import { type Dynamics, inputColumn } from "../../model/state_space/state_space.ts";
import { boundsOf, type Sample, sampleOf } from "../../numerics/linear/regression.ts";
import { mean } from "../../numerics/statistics/descriptive.ts";
import { thinned } from "../folds.ts";
import { edmd } from "../predictors/edmd.ts";
import type { Series } from "../validation/series.ts";
import type { Path } from "./path.ts";

const MOST_ROWS = 3000;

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
  rows: Int32Array,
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
 * Each cluster has its share of the data, its region, and the best linear operator for the model's
 * steps there.
 */
export function describeStateSpace(
  dynamics: Dynamics,
  { series, path, layout, dictionary }: {
    series: Series;
    path: Path;
    layout: Layout;
    dictionary?: Dictionary;
  },
): Pick<ModelData, "layout" | "scaling" | "refined" | "mixture" | "extent"> {
  const { space, observer } = dynamics;
  const { size } = space;
  const { transition, readout } = new Filter(dynamics, series.columns, dictionary);
  const scaling = scalingOf(series, layout);
  const places = thinned(path.rows.map((_, k) => k), MOST_ROWS);
  const count = places.length;
  const y = new Float64Array(count * size);
  const shares: number[][] = [];
  const x = sampleOf(count, size + space.taps.length, (k, row) => {
    const state = y.subarray(k * size, (k + 1) * size);
    state.set(path.states.values.subarray(places[k] * size, (places[k] + 1) * size));
    row.set(state);
    transition.advance(state, series.inputs, path.rows[places[k]]);
    readout.read(state, series.inputs, path.rows[places[k]] + 1);
    row.set(transition.z.subarray(inputColumn(space)), size);
    shares.push(sharesOf(transition, readout));
  });
  const rows = regressorRows(places.map((k) => path.rows[k]), series, layout, scaling);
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
