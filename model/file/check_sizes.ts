// A file from another program can have a right checksum and wrong sizes.

import { HIGHEST_DEGREE, monomialCount } from "../../numerics/monomials.ts";
import { describe } from "../../support/describe.ts";
import { type Layout, rowWidth } from "../layout.ts";
import { coreLayout, type ModelData, operatorsOf } from "../model_data.ts";
import type { Dictionary } from "../operators/dictionary.ts";
import type { EdmdParameters } from "../operators/fitted_edmd.ts";
import type { FittedPredictor } from "../operators/fitted_predictor.ts";
import { featureCount } from "../state_space/features.ts";
import type { Layer } from "../state_space/layer.ts";
import { type Dynamics, inputColumn } from "../state_space/state_space.ts";

function expect(length: number, arrays: object): void {
  for (const [name, array] of Object.entries(arrays)) {
    if (array instanceof Float64Array && array.length === length && array.every(Number.isFinite)) {
      continue;
    }
    throw new Error(`expected ${length} numbers in ${name}`);
  }
}

function expectWhole(least: number, most: number, values: object): void {
  for (const [name, value] of Object.entries(values)) {
    if (Number.isInteger(value) && value >= least && value <= most) continue;
    throw new Error(`expected ${name} from ${least} to ${most}, found ${describe(value)}`);
  }
}

function checkKoopman(
  { degree, center, koopman, whitener, residual }: EdmdParameters,
  width: number,
): void {
  expectWhole(1, koopman.length, { degree });
  const size = monomialCount(width, degree);
  expect(width, { center });
  expect(size * size, { koopman });
  expect(size * (size + 1) / 2, { whitener, residual });
}

function checkLayer(
  { linear, gates, slopes, directions, powers }: Layer,
  rows: number,
  width: number,
): void {
  for (const power of powers) expectWhole(0, HIGHEST_DEGREE, { power });
  expect(rows * width, { linear });
  expect(powers.length * width, { gates, slopes });
  expect(rows * powers.length, { directions });
}

function checkDynamics(
  { space, observer }: Dynamics,
  layout: Layout,
  dictionary?: Dictionary,
): void {
  const { size, integrators, base, inputMap, observation } = space;
  const { rows, encoder, doubt, disturbance, noise, prior, colour } = observer;
  const outputs = layout.states.length;
  const width = inputColumn(space) + space.taps.length;
  expectWhole(1, base.length, { size });
  expectWhole(0, size, { integrators });
  expectWhole(1, layout.delays + 1, { rows });
  for (const { index } of space.rotors) expectWhole(0, integrators - 1, { index });
  for (
    const [taps, newest] of [[space.taps, -Number(layout.feedthrough)], [observer.taps, 0]] as const
  ) {
    for (const { input, lag } of taps) {
      expectWhole(0, layout.inputs.length - 1, { input });
      expectWhole(newest, layout.delays, { lag });
    }
  }
  expect(size * width, { base });
  expect(space.taps.length * (space.taps.length + 1), { inputMap });
  expect(outputs * (size + 1), { observation });
  if (space.range) expect(width, space.range);
  if (space.fade && !(space.fade.from < space.fade.to)) {
    throw new Error("expected a fade that starts before it ends");
  }
  if (space.layer) checkLayer(space.layer, size, width);
  if (space.readout) {
    checkLayer(space.readout, outputs, 1 + size + (layout.feedthrough ? space.taps.length : 0));
  }
  for (const drift of space.drifts ?? []) expectWhole(0, integrators - 1, { drift });
  if (prior) expect(outputs, { means: prior.means, deviations: prior.deviations });
  if (observer.alarm !== undefined) expect(1, { alarm: Float64Array.of(observer.alarm) });
  if (observer.opening) {
    expectWhole(0, Infinity, { rows: observer.opening.rows });
    expect(size * outputs, { gain: observer.opening.gain });
  }
  if (colour) expect(outputs * Math.ceil(colour.length / outputs), { colour });
  const filtered = size + (colour?.length ?? 0);
  expect(filtered * (1 + rows * outputs + observer.taps.length), { encoder });
  if (observer.opening?.near) {
    const { encoder: opening, ...box } = observer.opening.near;
    expect(encoder.length, { opening });
    expect(outputs, { low: box.low, high: box.high });
  }
  expect(filtered * filtered, { doubt, disturbance });
  expect(outputs, { noise });
  for (const { linear, directions, reach, degree, global, gates, locals } of space.corrections) {
    const rank = Math.ceil(directions.length / size);
    expectWhole(1, width, { reach });
    const clusters = Math.ceil(gates.length / reach);
    // Each degree adds a weight, unless the polynomial has no variable.
    const highest = reach > 1 ? global.length : HIGHEST_DEGREE;
    if (degree !== undefined || !dictionary) expectWhole(1, highest, { degree });
    expect(linear.length && size * width, { linear });
    expect(size * rank, { directions });
    expect(
      rank * featureCount(width, { reach, degree }, dictionary),
      { global },
    );
    expect(clusters * reach, { gates });
    expect(rank * clusters * reach, { locals });
  }
}

export function checkSizes(data: ModelData, predictor: FittedPredictor): void {
  const { scaling, mixture, calibration, extent, refined, fallback, modes } = data;
  const layout = coreLayout(data);
  const width = rowWidth(layout);
  const outputs = layout.states.length;
  expect(width, {
    offset: scaling.offset,
    scale: scaling.scale,
    low: extent.low,
    high: extent.high,
  });
  expect(outputs, { error: calibration.error, interval: calibration.interval });
  expect(Math.max(1, mixture.clusters.length), { leverage: extent.leverage });
  const { horizons = [], band = [], briefBand = band } = data.assessment ?? {};
  for (const rows of [band, briefBand]) {
    expect(horizons.length * data.layout.states.length, { band: Float64Array.from(rows.flat()) });
  }
  for (const { index, low = 0, high = 0 } of data.bounds ?? []) {
    expectWhole(0, data.layout.states.length - 1, { index });
    expect(2, { bound: Float64Array.of(low, high) });
  }
  const { inputPower } = data.assessment ?? {};
  if (inputPower) {
    expect(layout.inputs.length * inputPower[0].length, {
      inputPower: Float64Array.from(inputPower.flat()),
    });
  }
  if (fallback) expect(outputs * (width + 1), { fallback });
  if (modes) {
    const { means, remainder, shapes, projection } = modes;
    expect(data.layout.states.length, { means, remainder });
    expect(means.length * outputs, { shapes, projection });
  }
  for (const dynamics of [refined ?? [], data.rivals ?? []].flat()) {
    checkDynamics(dynamics, layout, predictor.dictionary);
  }
  const variables = refined ? refined.space.size + refined.space.taps.length : width;
  for (const { center, covariance, parameters } of operatorsOf(mixture)) {
    expect(width, { center });
    expect(width * width, { covariance });
    if (refined || predictor.name === "edmd") checkKoopman(parameters as EdmdParameters, variables);
  }
}
