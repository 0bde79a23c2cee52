// The noise model serves a start anywhere in a record. But episodes often start alike, as from
// rest or a full charge, and a network has learnt that in its own encoder and gain.

import type { Dictionary } from "../../../model/operators/dictionary.ts";
import { filterRunner } from "../../../model/state_space/filter_runner.ts";
import type { Dynamics, Observer } from "../../../model/state_space/state_space.ts";
import { dot, toRows } from "../../../numerics/linear/matrix.ts";
import { geometricMean } from "../../../numerics/statistics/descriptive.ts";
import { randomStream } from "../../../numerics/statistics/random.ts";
import { NOISE } from "../../search/policy.ts";
import { beats, type Scored } from "../../validation/comparison.ts";
import { errorsByState, runErrors } from "../../validation/free_runs.ts";
import { isDriven, type Series, totalLength } from "../../validation/series.ts";
import type { Run } from "../../validation/splits.ts";
import type { Network } from "../network.ts";
import { placeWindows, runOf } from "../training/windows.ts";

/** The observer that starts as the network does, for so many rows. */
function opened(
  observer: Observer,
  { encoder, gain }: Network,
  series: Series,
  rows: number,
): Observer {
  const { means, deviations } = series.stateMoments;
  const guess = new Float64Array(observer.encoder.length);
  toRows(encoder, 1 + means.length).forEach(([constant, ...row], i) => {
    const weights = row.map((weight, j) => weight / deviations[j]);
    guess.set(
      [constant - dot(weights, means), ...weights],
      i * (1 + means.length + observer.taps.length),
    );
  });
  return {
    ...observer,
    encoder: guess,
    opening: { rows, gain: gain.map((entry, at) => entry / deviations[at % means.length]) },
  };
}

/** With the network's own start in its first rows, if that forecasts clearly better. */
export function withBestOpening(
  { space, observer }: Dynamics,
  network: Network,
  { series, horizon, dictionary }: { series: Series; horizon: number; dictionary?: Dictionary },
): Dynamics {
  // A plant without inputs that starts from rest stays there, so its episodes start anywhere.
  if (!isDriven(series)) return { space, observer };
  const width = series.columns.states.length;
  const random = randomStream(0, "openings");
  const places = placeWindows(network, series, {
    horizon: Math.max(2, horizon),
    rows: NOISE.openingRows,
    random,
  });
  // A warm-up hides a poor encoder, so each run is also made from its first row alone.
  const runs = places.map((place) => {
    const run = runOf(network, place);
    return [run, { ...run, now: place.start }];
  });
  const scored = (dynamics: Dynamics): Scored => {
    const runner = filterRunner(dynamics, { ...series.columns, delays: 0 }, dictionary);
    const errorOf = (run: Run): number =>
      geometricMean(errorsByState([runErrors(runner, series, run)], width).filter(Boolean)) || 1;
    return {
      rows: totalLength(places),
      scores: runs.map((pair) => geometricMean(pair.map(errorOf))),
    };
  };
  const rows = Math.max(...places.map(({ firstScored }) => firstScored));
  const own = { space, observer: opened(observer, network, series, rows) };
  return beats(scored(own), scored({ space, observer }), NOISE.forOpening)
    ? own
    : { space, observer };
}
