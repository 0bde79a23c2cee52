// How one mixture is fitted by EM: briefly for a trial, and in full once it is chosen.

import type { FoldMixture, MixtureSpec } from "../../estimators/em/explore.ts";
import { fitFallback } from "../../estimators/em/fallback.ts";
import { featureCount } from "../../estimators/em/partition.ts";
import { fitMixture, fitOnce } from "../../estimators/em/single_fit.ts";
import { hasTrajectories, rowsWhere, spacedRows } from "../../estimators/folds.ts";
import { forForecasts } from "../../estimators/predictors/koopman_fit.ts";
import { sparseLinear } from "../../estimators/predictors/sparse_linear.ts";
import type { Family, Fit } from "../../estimators/search/family.ts";
import { MIXTURES } from "../../estimators/search/policy.ts";
import type { Settings } from "../../estimators/settings.ts";
import { takeRowsOf, type TrainingSet } from "../../estimators/transitions.ts";
import type { Series } from "../../estimators/validation/series.ts";
import { MixtureRunner } from "../../model/mixture/mixture_runner.ts";
import type { ModelData } from "../../model/model_data.ts";
import { InputError } from "../../support/input_error.ts";
import type { Work } from "../../support/work.ts";
import { embed, usableSteps } from "../../trajectories/embed.ts";

/** The pieces in which a long record is sampled. */
const SAMPLED_PIECES = 20;

/** Evenly spaced stretches of trajectories, or evenly spaced rows. */
function sampledRows({ follows }: TrainingSet, most: number): Int32Array {
  const count = follows.length;
  const stretch = count / SAMPLED_PIECES;
  if (!hasTrajectories(follows)) return spacedRows(count, most);
  return rowsWhere(count, (i) => i % stretch < stretch * most / count);
}

function settingsFor({ settings, layout, lags }: MixtureSpec): Settings {
  return lags ? { ...settings, predictor: sparseLinear(layout, lags) } : settings;
}

/** A trial's `labels` are those of the series' rows. */
function* fit(spec: MixtureSpec, series: Series): Work<Fit<FoldMixture> | undefined> {
  const { layout, isGuarded } = spec;
  const { states, inputs } = layout;
  const episodes = series.stretches.map(({ start, end }) => ({
    states: series.states.subarray(start * states.length, end * states.length),
    inputs: series.inputs.subarray(start * inputs.length, end * inputs.length),
  }));
  const recording = { states, inputs, episodes, angles: [], dt: layout.dt, columns: {} };
  const steps = usableSteps(recording, layout);
  const all = embed(recording, layout, steps);
  const rows = sampledRows(all, spec.rows);
  const set = takeRowsOf(all, rows);
  const settings = settingsFor(spec);
  if (rows.length <= settings.clusters) return;
  const places = settings.labels &&
    steps.flatMap((own, e) => Array.from(own, (row) => series.stretches[e].start + row));
  try {
    const { data: { scaling }, mixture } = yield* fitMixture(set, {
      ...settings,
      labels: places && rows.map((i) => settings.labels![places[i]]),
      // One cluster predicts the same under either gate, and this one needs no leverage.
      ...settings.clusters === 1 &&
        { gate: "geometric", predictor: forForecasts(settings.predictor) },
      restarts: 1,
      iterations: Math.min(settings.iterations, MIXTURES.iterations),
    });
    return {
      fitted: {
        layout,
        scaling,
        mixture,
        fallback: isGuarded ? fitFallback(set, scaling) : undefined,
      },
      size: states.length * settings.clusters * featureCount(settings, set.transitions.dimension),
      work: 0,
    };
  } catch (error) {
    // A high degree can overflow where a lower one does not. If none works, the final fit says why.
    if (!(error instanceof InputError)) throw error;
  }
}

export const mixtureFamily: Family<MixtureSpec, FoldMixture> = {
  name: "mixture",
  isBulky: true,
  fit,
  // A trial only forecasts, which needs no calibration or extent.
  runner: (fitted, { settings }) => new MixtureRunner(fitted as ModelData, settings.predictor),
};

export function* fitWholeMixture(set: TrainingSet, spec: MixtureSpec): Work<ModelData> {
  const fitted = { ...yield* fitOnce(set, settingsFor(spec)), candidates: [] };
  return spec.isGuarded ? { ...fitted, fallback: fitFallback(set, fitted.scaling) } : fitted;
}
