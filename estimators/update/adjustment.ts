// Any other model is updated by a linear term in its step. Its nonlinear part, which took the most
// data to learn, is kept.

import { differentiable, dynamicsOf, runnerOf } from "../../model/create_runner.ts";
import { adjusted } from "../../model/adjustment.ts";
import type { ModelSource } from "../../model/model_data.ts";
import type { Differentiable } from "../../model/slopes.ts";
import { stateScales, usualSizes } from "../../model/usual_sizes.ts";
import { TapReader } from "../../model/dynamics.ts";
import { multiplyTransposed } from "../../numerics/linear/matrix.ts";
import { type Sample, sampleOf } from "../../numerics/linear/regression.ts";
import { timeScaleOf } from "../autoregression/time_scale.ts";
import { revise } from "../tuning/revise.ts";
import { nudgesOf } from "../tuning/standard_errors.ts";
import { rowNumbers, type Rows, type Tunable } from "../tuning/tunable.ts";
import type { Series } from "../validation/series.ts";
import { type Basis, basisOf } from "./basis.ts";
import { firstSweep, type Updater } from "./updater.ts";

function movedEntries({ data: { observer, layout } }: ModelSource, size: number): number[] {
  if (!observer) return [...layout.states.keys()];
  const stride = Math.sqrt(observer.disturbance.length) + 1;
  return [...Array(size).keys()].filter((i) => observer.disturbance[i * stride] > 0);
}

/** The state after a row has stood still for as long as the model remembers. */
function steadyState(
  { data }: ModelSource,
  dynamics: Differentiable,
  series: Series,
  row: number,
): Float64Array {
  const { delays, states: { length: width }, inputs: { length: inputs } } = data.layout;
  const runner = runnerOf({ dynamics, observer: data.observer }, {
    layout: { ...data.layout, angles: [] },
  });
  const measured = (j: number): number => series.states[row * width + j];
  runner.start(
    {
      states: Float64Array.from(
        { length: (delays + 1) * width },
        (_, at) =>
          Number.isNaN(measured(at % width))
            ? series.stateMoments.means[at % width]
            : measured(at % width),
      ),
      inputs: Float64Array.from(
        { length: (delays + 2) * inputs },
        (_, at) => series.inputs[row * inputs + at % inputs],
      ),
    },
    0,
    delays,
  );
  return runner.state.slice(0, dynamics.size);
}

/** W, for a θ that holds each direction's coefficient of each feature. */
function adjustmentOf(
  { directions, features }: Basis,
  values: Float64Array,
  out: Float64Array,
): Float64Array {
  out.fill(0);
  values.forEach((value, k) => {
    const feature = features[k % features.length];
    directions[Math.floor(k / features.length)].forEach((push, i) => {
      if (push === 0) return;
      for (let j = 0; j < feature.length; j++) {
        out[i * feature.length + j] += value * push * feature[j];
      }
    });
  });
  return out;
}

function tunableOf(source: ModelSource, series: Series, basis: Basis): Tunable {
  const core = dynamicsOf(source);
  const { size, taps } = core;
  const { directions, features: { length: count } } = basis;
  const features = Float64Array.from(basis.features.flat());
  const width = 1 + size + taps.length;
  const stride = size + directions.length * count;
  const adjustment = new Float64Array(size * width);
  const dynamics = differentiable(adjusted(core, adjustment), source.data);
  const regressors = new Float64Array(width).fill(1);
  const amounts = new Float64Array(count);
  return {
    size,
    taps,
    setValues: (values) => adjustmentOf(basis, values, adjustment),
    step(state, inputs) {
      regressors.set(state, 1);
      regressors.set(inputs, 1 + size);
      dynamics.step(state, inputs);
    },
    output: (state, inputs, out) => dynamics.output(state, inputs, out),
    stepSlopes(out) {
      dynamics.stepSlopes(out, stride, false);
      multiplyTransposed(regressors, features, width, amounts);
      for (let i = 0; i < size; i++) {
        let at = i * stride + size;
        for (const direction of directions) {
          for (let k = 0; k < count; k++) out[at++] = direction[i] * amounts[k];
        }
      }
    },
    outputSlopes: (out) => dynamics.outputSlopes(out, stride, false),
    stateAt: (row) => steadyState(source, dynamics, series, row),
  };
}

function outputsAlong(plant: Tunable, rows: Rows, { values, width }: Sample): Sample {
  const { inputs, columns } = rows.series;
  const taps = new TapReader(plant.taps, columns.inputs.length);
  const numbers = rowNumbers(rows);
  return sampleOf(
    numbers.length,
    columns.states.length,
    (k, out) =>
      plant.output(values.subarray(k * width, (k + 1) * width), taps.at(inputs, numbers[k]), out),
  );
}

/** The source has no idle inputs and no modes. */
export function adjustmentUpdater(source: ModelSource): Updater {
  const { form, observer, adjustment: before, replicas = [] } = source.data;
  const scales = stateScales(source.data, dynamicsOf(source));
  return function* (rows) {
    const { series } = rows;
    const old = tunableOf(source, series, { directions: [], features: [] });
    const first = firstSweep(old, rows, { values: new Float64Array(), scales });
    if (!first) return;
    const basis = basisOf({
      states: first.path,
      outputs: outputsAlong(old, rows, first.path),
      scales,
      moved: movedEntries(source, old.size),
      taps: old.taps,
      inputSizes: usualSizes(source.data).inputs,
      mayTurn: series.rotating.length > 0 || !observer,
    }, rows);
    const count = basis.directions.length * basis.features.length;
    const unknowns = Array(count).fill({ size: 1 / timeScaleOf(series) });
    const start = { ...first.next, values: new Float64Array(count) };
    const revision = yield* revise(tunableOf(source, series, basis), rows, start, { unknowns });
    if (!revision) return;
    const { values, covariance, changed } = revision;
    const adjustmentAt = (own: Float64Array): Float64Array => {
      const all = new Float64Array(count);
      changed.forEach((place, k) => all[place] = own[k]);
      return adjustmentOf(basis, all, new Float64Array(old.size * basis.features[0].length))
        .map((entry, at) => entry + (before?.[at] ?? 0));
    };
    const found = Float64Array.from(changed, (k) => values[k]);
    const spread = changed.flatMap((i) => changed.map((j) => covariance[i * count + j]));
    return {
      form,
      adjustment: adjustmentAt(found),
      replicas: [
        ...replicas.filter(({ adjustment }) => !adjustment),
        ...nudgesOf(found, Float64Array.from(spread))
          .map(({ values, weight }) => ({ adjustment: adjustmentAt(values), weight })),
      ],
    };
  };
}
