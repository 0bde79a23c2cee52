// What every model file says about a model, for a refined one: clusters, ranges and one-step
// errors.

import { type Layout, newestColumns, stateWidth } from "../../model/layout.ts";
import type { Candidate, ModelData, Operator } from "../../model/model_data.ts";
import { filterRunner } from "../../model/refined/filter_runner.ts";
import { type Dynamics, inputColumn } from "../../model/refined/state_space.ts";
import { Transition } from "../../model/refined/transition.ts";
import { noScaling, type Scaling } from "../../model/scaling.ts";
import { boundsOf, type Sample, sampleOf } from "../../numerics/linear/regression.ts";
import { geometricMean, mean, quantile } from "../../numerics/statistics/descriptive.ts";
import { type FoldModels, heldOutSteps } from "../held_out/assess.ts";
import { sizesOf } from "../held_out/band.ts";
import { errorsByState, longestRun, type Verdict } from "../held_out/judge.ts";
import { type Series, totalLength } from "../held_out/series.ts";
import { edmd } from "../predictors/edmd.ts";
import { EXACT } from "../selection/validation.ts";
import type { Problem } from "./search/problem.ts";
import type { Trial } from "./search/trials.ts";
import { filteredTrack } from "./starts/growth.ts";
import { delaysOf } from "./starts/structure.ts";

/** The figures of a candidate, from its runs on each split. */
export function figuresOf(
  verdicts: readonly Verdict[],
  { stateMoments: { deviations } }: Series,
): Pick<Candidate, "score" | "oneStep" | "freeRun"> {
  const runs = verdicts.flatMap((verdict) => verdict.runs);
  const errors = (steps?: number): number[] =>
    errorsByState(runs, deviations.length, steps).map((error, j) => error * deviations[j]);
  return {
    score: geometricMean(verdicts.map(({ score }) => score)),
    oneStep: errors(1),
    freeRun: {
      errors: errors(),
      steps: longestRun(runs, deviations.length),
      diverged: mean(runs.map(({ isLost }) => Number(isLost))),
    },
  };
}

export function candidateOf(
  { structure, form, ridge, members }: Trial,
  series: Series,
): Candidate {
  return {
    delays: delaysOf(structure),
    degree: form.degree,
    clusters: form.clusters,
    ...figuresOf(members.map(({ verdict }) => verdict), series),
    refinement: { ...structure, form: form.hidden > 0 ? "hidden" : "delay", ridge },
    chosen: false,
  };
}

/**
 * The log-likelihood of the held-out free runs' errors as normal noise, from the linear start on.
 */
function historyOf(trial: Trial, { stretches, columns }: Series): number[] {
  const stages = [];
  for (let stage: Trial | undefined = trial; stage; stage = stage.parent) {
    stages.unshift(stage.members);
  }
  return [[trial.root], ...stages].map((members) =>
    errorsByState(members.flatMap(({ verdict }) => verdict.runs), columns.states.length).reduce(
      (sum, error) =>
        sum -
        totalLength(stretches) / 2 * Math.log(2 * Math.PI * Math.E * (error * error + EXACT ** 2)),
      0,
    )
  );
}

export function foldModelsOf(
  { members, structure }: Trial,
  { series, dictionary }: Problem,
): FoldModels {
  return members.map(({ dynamics }) =>
    filterRunner(dynamics, { ...series.columns, delays: delaysOf(structure) }, dictionary)
  );
}

function scalingOf({ stateMoments, inputMoments }: Series, layout: Layout): Scaling {
  const pick = (key: "means" | "deviations"): Float64Array =>
    Float64Array.from(
      newestColumns(layout),
      (j) =>
        j < stateWidth(layout) ? stateMoments[key][j] : inputMoments[key][j - stateWidth(layout)],
    );
  return { offset: pick("means"), scale: pick("deviations") };
}

/** The rows of regressors that an unrefined model would see there, scaled. */
function regressorRows(
  rows: Int32Array,
  { states, inputs }: Series,
  layout: Layout,
  { offset, scale }: Scaling,
): Sample {
  const split = stateWidth(layout);
  const read = (values: Float64Array, width: number, newest: number, j: number): number =>
    values[(newest - Math.floor(j / width)) * width + j % width];
  return sampleOf(rows.length, offset.length, (k, row) => {
    for (let j = 0; j < row.length; j++) {
      const value = j < split
        ? read(states, layout.states.length, rows[k], j)
        : read(inputs, layout.inputs.length, rows[k] + Number(layout.feedthrough), j - split);
      row[j] = (value - offset[j]) / scale[j];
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
 * For each gate: its share of the data, its region, and the best linear operator for the model's
 * steps there.
 */
function clustersOf(
  dynamics: Dynamics,
  { series, dictionary }: Problem,
  layout: Layout,
  scaling: Scaling,
): { clusters: Operator[]; rows: Sample } {
  const { space, observer } = dynamics;
  const track = filteredTrack(dynamics, {
    series,
    dictionary,
    delays: layout.delays,
    training: series.stretches.map((one) => ({ ...one, end: one.end - 1 })),
  });
  const transition = new Transition(space, layout.inputs.length, dictionary);
  const count = track.rows.length;
  const { size } = space;
  const y = track.states.slice();
  const [gates] = transition.terms;
  const shares = Array.from(
    { length: gates?.shares.length || 1 },
    () => new Float64Array(count).fill(1),
  );
  const x = sampleOf(count, size + space.taps.length, (k, row) => {
    const state = y.subarray(k * size, (k + 1) * size);
    row.set(state);
    transition.advance(state, series.inputs, track.rows[k]);
    row.set(transition.z.subarray(inputColumn(space)), size);
    gates?.gate(transition.z);
    // A gate that has closed everywhere still needs a region.
    gates?.shares.forEach((share, g) => shares[g][k] = share + 1e-12);
  });
  const rows = regressorRows(track.rows, series, layout, scaling);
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
  const clusters = shares.map((weights) => ({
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
  }));
  return { clusters, rows };
}

export function describeRefined(
  trial: Trial,
  refined: Dynamics,
  problem: Problem,
  columns: Layout,
): Omit<ModelData, "candidates"> {
  const layout = { ...columns, delays: delaysOf(trial.structure) };
  const scaling = scalingOf(problem.series, layout);
  const { clusters, rows } = clustersOf(refined, problem, layout, scaling);
  const steps = heldOutSteps(foldModelsOf(trial, problem), problem);
  const errors = layout.states.map((_, j) => sizesOf(steps, layout.states.length, j, [0, Infinity]))
    .map((own) => own.length > 0 ? own : [1]);
  return {
    layout,
    scaling,
    refined,
    mixture: { gate: "smooth", clusters },
    calibration: {
      error: Float64Array.from(errors, mean),
      interval: Float64Array.from(errors, (own) => quantile(own, 0.9)),
    },
    extent: { ...boundsOf(rows), leverage: new Float64Array(clusters.length) },
    history: historyOf(trial, problem.series),
  };
}
