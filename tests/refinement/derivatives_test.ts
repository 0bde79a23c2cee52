import assert from "node:assert/strict";
import { PLANTS, record } from "../../bench/accuracy/plants.ts";
import { createSeries } from "../../estimators/held_out/series.ts";
import { splitSeries } from "../../estimators/held_out/splits.ts";
import { grow } from "../../estimators/refinement/starts/growth.ts";
import { linearStart } from "../../estimators/refinement/starts/linear_start.ts";
import { LevenbergMarquardt } from "../../estimators/refinement/training/levenberg_marquardt.ts";
import { packParameters } from "../../estimators/refinement/training/parameters.ts";
import { Shooting } from "../../estimators/refinement/training/shooting.ts";
import { fourier } from "../../mod.ts";
import { Transition } from "../../model/refined/transition.ts";
import { inverseOf } from "../../numerics/linear/eigen.ts";
import { multiply } from "../../numerics/linear/matrix.ts";
import { randomStream } from "../../numerics/statistics/random.ts";
import { complete } from "../../support/work.ts";
import { describeAngles } from "../../trajectories/angles.ts";
import { assertClose } from "../helpers/assert_close.ts";
import { dot } from "../helpers/data.ts";

const CASES = {
  "a polynomial": ["stiffening spring", { degree: 3, clusters: 1, hidden: 0, readsInputs: true }],
  "a mixture of two outputs": ["two by two", {
    degree: 1,
    clusters: 3,
    hidden: 0,
    readsInputs: true,
  }],
  "hidden states": ["hysteresis", { degree: 2, clusters: 2, hidden: 2, readsInputs: false }],
  "an angle": ["whirling pendulum", { degree: 2, clusters: 2, hidden: 1, readsInputs: false }],
  "a dictionary": ["limit cycle", { clusters: 2, hidden: 0, readsInputs: true }],
};

/** A model of that form, whose parameters are all a little off zero. */
function setUp([plant, form]) {
  const recording = record(PLANTS[plant], { rows: 400, noise: 0.01, seed: 3 });
  recording.episodes[0].states[30 * recording.states.length] = NaN;
  const series = createSeries(recording.episodes, {
    ...recording,
    angles: describeAngles(recording),
    feedthrough: false,
  });
  const dictionary = fourier({ harmonics: 1 });
  const lesson = { series, dictionary, ...splitSeries(series, 20)[0], delays: 1 };
  const structure = {
    order: 2,
    deadTimes: recording.inputs.map(() => 0),
    integrating: series.rotating,
  };
  const { dynamics } = complete(linearStart(structure, lesson));
  const { space } = grow(dynamics, form, lesson, { gateStart: "em", seed: 1 });
  const parameters = packParameters(space.corrections[0]);
  const random = randomStream(1, "test");
  parameters.values.forEach((_, m) => parameters.values[m] += 0.01 * random.normal());
  return { series, space, parameters, dictionary, random, grown: { dynamics, space } };
}

/** The derivative of f by each entry of `values`. */
function differences(values, f) {
  return [...values].map((value, m) => {
    const [above, below] = [1e-6, -1e-6].map((step) => {
      values[m] = value + step;
      return f();
    });
    values[m] = value;
    return above.map((entry, i) => (entry - below[i]) / 2e-6);
  });
}

for (const [name, setting] of Object.entries(CASES)) {
  Deno.test(`${name}: the normal equations match finite differences`, () => {
    const { series, space, parameters, dictionary, random } = setUp(setting);
    const windows = [[20, 65], [100, 113]].map(([start, end]) => ({ origin: 0, start, end }));
    const weights = series.stateMoments.deviations.map((deviation) => 1 / deviation);
    const shooting = new Shooting({ series, space, parameters, windows, weights, dictionary });
    shooting.emphasis.set([0.5, 3]);
    const starts = new Float64Array(2 * space.size).map(() => 0.3 * random.normal());
    const residuals = () => {
      const all = [];
      shooting.squaredError(starts, Infinity, (_row, _state, own) => all.push(...own));
      return all;
    };
    const [byStarts, byParameters] = [starts, parameters.values].map((values) =>
      differences(values, residuals)
    );
    const products = (a, b) => a.map((row) => b.map((other) => dot(row, other)));
    const columns = [...byParameters, residuals().map((residual) => -residual)];
    const own = products(byStarts, byStarts).map((row, i) => row.with(i, row[i] + 1));
    const { integrators, size } = space;
    own.forEach((row, i) => row[i] -= Number(i % size < integrators));
    const coupling = products(byStarts, columns);
    coupling.forEach((row, i) => row[row.length - 1] -= i % size < integrators ? 0 : starts[i]);
    const removed = multiply(products(byParameters, byStarts), multiply(inverseOf(own), coupling));
    const expected = products(byParameters, columns).map((row, m) =>
      row.map((entry, k) => entry - removed[m][k])
    );

    const optimizer = new LevenbergMarquardt(
      shooting,
      { ridge: [...parameters.values].fill(0), center: parameters.values },
      starts,
      0,
    );
    optimizer.weigh({ parameters: 0, starts: 1 });
    const { gram, gradient } = optimizer.normalEquations();
    assertClose(gram, expected.map((row) => row.slice(0, -1)), 1e-5);
    assertClose(gradient, expected.map((row) => row.at(-1)), 1e-5);
    shooting.sensitivities.release();
  });

  Deno.test(`${name}: growing changes no step, and the Jacobian holds where the corrections fade`, () => {
    const { series, space, parameters, dictionary, grown } = setUp(setting);
    const inputs = series.columns.inputs.length;
    const next = (transition, state) => {
      const moved = state.slice();
      transition.advance(moved, series.inputs, 50);
      return [...moved];
    };
    const state = new Float64Array(space.size).fill(0.3);
    assertClose(
      ...[grown.space, grown.dynamics.space].map((one) =>
        next(new Transition(one, inputs, dictionary), state)
      ),
    );

    const transition = new Transition(
      { ...space, corrections: [parameters.correction, space.corrections[0]] },
      inputs,
      dictionary,
    );
    state[space.integrators] = space.range.center[1] + 2 * space.range.halfWidths[1];
    const expected = differences(state, () => next(transition, state));
    next(transition, state);
    assertClose(transition.distance, 2);
    const found = new Float64Array(space.size ** 2);
    transition.jacobian(found, space.size);
    assertClose(found, expected.map((_, i) => expected.map((column) => column[i])), 1e-5);
    assert.ok(found.every(Number.isFinite));
  });
}
