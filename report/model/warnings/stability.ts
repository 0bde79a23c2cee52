import { behaviourOf } from "../../../model/analysis/behaviour.ts";
import { type Model, sourceOf } from "../../../model/model.ts";
import { difference } from "../../../numerics/angles.ts";
import { columnDeviations } from "../../../numerics/linear/matrix.ts";
import { planRun, runPlans } from "../../../trajectories/forecast.ts";
import {
  columnOf,
  type FlatRecording,
  rowCount,
  sliceEpisode,
} from "../../../trajectories/recording.ts";
import { degreeOf } from "../model_summary.ts";
import { plainNumber } from "../quantities.ts";
import { FITS } from "../verdict.ts";

/** How much of the training data is run freely from end to end. */
const CHECKED = { episodes: 20, rows: 20_000 };

/**
 * The fit in percent of free runs through whole training episodes, which show a drift that shorter
 * ones cannot.
 */
export function wholeRunFit(model: Model, recording: FlatRecording, warmup: number): number {
  const { angles } = sourceOf(model).data.layout;
  const deviations = recording.states.map((_, j) =>
    columnDeviations(columnOf(recording, "states", j), 1)[0] || 1
  );
  let squares = 0;
  let count = 0;
  const plans = recording.episodes.slice(0, CHECKED.episodes).flatMap((rows, episode) => {
    const plan = planRun(model, sliceEpisode(recording, rows, [0, CHECKED.rows]), { warmup });
    return plan ? [{ ...plan, episode }] : [];
  });
  for (const run of runPlans(model, plans)) {
    if (run.divergedAt !== undefined) return -Infinity;
    run.measured.forEach((measured, step) =>
      difference(run.states[step], measured, angles).forEach((error, j) => {
        squares += (error / deviations[j]) ** 2 || 0;
        count += Number(!Number.isNaN(error));
      })
    );
  }
  return 100 * (1 - Math.sqrt(squares / Math.max(1, count)));
}

/** A run this far below 0% has left the data's range for good. */
const ADRIFT = -100;

/**
 * A pole that changes a motion by less than this many e-foldings in a whole record is an
 * integrator's.
 */
const STILL = 2;

/** Feedback and noise move an estimated pole, so where free runs fail, this is near enough. */
const NEARLY_STILL = 16;

/**
 * Where no long run can follow, a model that just returns to the mean may tie with the true kind.
 */
function favoursIntegrator({ candidates }: Model): boolean {
  const [best] = candidates.filter(({ refinement }) => refinement).sort((a, b) =>
    a.score - b.score
  );
  return Boolean(best?.refinement?.integrating.length);
}

/** Why free runs drift, if they do. */
export function driftWarnings(
  model: Model,
  recording: FlatRecording,
  fits: { heldOut: number; whole: number },
): string[] {
  const worst = Math.min(fits.heldOut, fits.whole);
  const isDriven = model.inputs.length > 0;
  if (worst >= (isDriven ? FITS.good : ADRIFT)) return [];
  const { modes: [slowest] } = behaviourOf(model);
  const duration = model.dt * rowCount(recording) / recording.episodes.length;
  const remedy = "Trust only short forecasts, and judge them with score --horizons 1,10,50";
  const isNonlinear = degreeOf(model) !== 1 || model.clusters.length > 1;
  if (slowest && isDriven && slowest.decayRate * duration < -STILL && worst < 0) {
    const pole = Math.exp(-slowest.decayRate * model.dt);
    return [
      `the plant is unstable without feedback (pole ${
        plainNumber(pole, pole < 1.01 ? 5 : 3)
      }), so free runs must drift. ${remedy}`,
    ];
  }
  const foldings = slowest
    ? Math.hypot(slowest.decayRate, 2 * Math.PI * slowest.frequency) * duration
    : Infinity;
  const integrates = worst < FITS.fair
    ? foldings < NEARLY_STILL || favoursIntegrator(model)
    : foldings < STILL;
  if (isDriven && integrates) {
    return [
      `the plant integrates (a pole at or near 1), so small errors add up and long free runs drift. ${remedy}`,
    ];
  }
  if (worst >= ADRIFT) return [];
  const isUnrefined = !sourceOf(model).data.refined;
  return [
    `free runs ${worst === -Infinity ? "diverge" : "drift far from the data"}. ${remedy}${
      isNonlinear && isUnrefined ? ", or try --refine on" : ""
    }`,
  ];
}
