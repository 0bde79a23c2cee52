// How an autoregression is fitted and run as a trial.

import {
  type AutoregressionSettings,
  fitAutoregression,
} from "../../estimators/autoregression/fit_autoregression.ts";
import { scalingOf } from "../../estimators/describe_data.ts";
import type { Series } from "../../estimators/validation/series.ts";
import { type Autoregression, layoutFor } from "../../model/autoregression/autoregression.ts";
import { AutoregressionDynamics } from "../../model/autoregression/dynamics.ts";
import { autoregressionKind } from "../../model/autoregression/kind.ts";
import { longestLag, TapReader } from "../../model/dynamics.ts";
import { NO_EXTENT } from "../../model/kind.ts";
import type { Forecasting, Signals } from "../../model/runner.ts";
import { isWhole } from "../../numerics/linear/matrix.ts";
import type { Fitter } from "../trial.ts";

/**
 * It does as the saved model's filter does, but predicts a row of the warm-up only if that has a
 * hole.
 */
function runner(model: Autoregression, spec: AutoregressionSettings, series: Series): Forecasting {
  const layout = layoutFor(spec.layout, model.memory);
  const scaling = scalingOf(series, layout);
  const dynamics = new AutoregressionDynamics(model, { layout, scaling, extent: NO_EXTENT });
  const { regressors, regressors: { outputs } } = dynamics;
  const taps = new TapReader(dynamics.taps, layout.inputs.length);
  const state = new Float64Array(dynamics.size);
  function measure({ states }: Signals, row: number): void {
    for (let j = 0; j < outputs; j++) {
      if (!Number.isNaN(states[row * outputs + j])) state[j] = states[row * outputs + j];
    }
  }
  function step(inputs: Float64Array, now: number, out: Float64Array): void {
    dynamics.step(state, taps.at(inputs, now));
    dynamics.output(state, inputs, out);
  }
  return {
    start(signals, from, now) {
      const first = Math.min(now, from + longestLag(dynamics));
      state.set(series.stateMoments.means);
      measure(signals, first);
      regressors.settle(state, taps.at(signals.inputs, first));
      for (let row = first; row < now; row++) {
        const inputs = taps.at(signals.inputs, row);
        if (!isWhole(signals.states, outputs, row + 1)) dynamics.step(state, inputs);
        else regressors.remember(regressors.read(state, inputs), state);
        measure(signals, row + 1);
      }
    },
    step,
    follow(signals, now, out) {
      step(signals.inputs, now, out);
      measure(signals, now + 1);
    },
  };
}

export const autoregressionFitter: Fitter<AutoregressionSettings, Autoregression> = {
  name: autoregressionKind.name,
  remembersInputs: true,
  *fit(spec, training) {
    yield 0;
    const fitted = fitAutoregression(training, spec);
    return fitted && { fitted: fitted.model, size: 0, work: 0 };
  },
  runner,
  replicaOf: (model, _, { like: { form, observer } }) => ({
    form: { ...form, ...model },
    observer,
  }),
};
