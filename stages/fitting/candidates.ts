// How a trial is listed among a model's candidates.

import type { MixtureSpec } from "../../estimators/em/explore.ts";
import type { SearchBoard } from "../../estimators/search/board.ts";
import type { Trial } from "../../estimators/search/family.ts";
import { SCORING, SPLITS } from "../../estimators/search/policy.ts";
import type { Brief } from "../../estimators/state_space/search/explorer.ts";
import {
  formOf,
  hasDictionary,
  type Network,
  outputCount,
} from "../../estimators/state_space/network.ts";
import type { Tally } from "../../estimators/validation/referee.ts";
import { totalLength } from "../../estimators/validation/series.ts";
import type { Candidate } from "../../model/model_data.ts";
import { log } from "../../numerics/elementary.ts";
import { geometricMean } from "../../numerics/statistics/descriptive.ts";
import { isRunning } from "./fit_data.ts";

type Setting = Pick<Candidate, "delays" | "degree" | "clusters" | "refinement">;

export function mixtureSetting(
  { layout: { delays }, degree, settings: { clusters } }: MixtureSpec,
): Setting {
  return { delays, degree, clusters };
}

/**
 * A refined model's `delays` are the rows that it should be shown, and more would swell its file.
 */
const MOST_ADVISED_DELAYS = 11;

export function networkSetting(network: Network, ridge: number, brief: Brief): Setting {
  const { size, integrating, drifts, deadTimes, rotors } = network.structure;
  const { degree, clusters } = formOf(network);
  const order = Math.ceil(size / outputCount(network));
  const drifting = integrating.filter((_, i) => drifts && !rotors.some(({ index }) => index === i));
  return {
    delays: brief.delays ?? Math.max(Math.min(order - 1, MOST_ADVISED_DELAYS), ...deadTimes),
    degree: hasDictionary(network) ? undefined : degree,
    clusters,
    refinement: {
      order,
      deadTimes,
      integrating: integrating.filter((j) => !drifting.includes(j)),
      form: "hidden",
      ridge,
      size,
      ...drifting.length > 0 && { drifting },
    },
  };
}

export function figuresOf(
  { tally, diverged }: Pick<Trial, "tally" | "diverged">,
  { referee, horizon }: SearchBoard,
): Omit<Candidate, keyof Setting> {
  const steps = referee.splits.flatMap(({ runs }) => runs)
    .reduce((most, { now, end }) => Math.max(most, end - now - 1), 0);
  return {
    score: geometricMean(referee.scores(tally, horizon)),
    oneStep: referee.byState(tally, 1),
    freeRun: isRunning(referee.series)
      ? { errors: referee.byState(tally, SPLITS.usualRun), steps, diverged }
      : undefined,
    chosen: false,
  };
}

/**
 * The log-likelihood of the held-out free runs' errors as normal noise: for each ancestor of a
 * trial, from its linear start on, and last for the `final` errors.
 */
export function historyOf(trial: Trial, final: Tally, { referee }: SearchBoard): number[] {
  const { stretches, stateMoments: { deviations } } = referee.series;
  const stages = [final];
  for (let stage = trial.parent; stage; stage = stage.parent) stages.unshift(stage.tally);
  return stages.map((tally) =>
    referee.byState(tally, SPLITS.usualRun).reduce((sum, error, j) => {
      const variance = (error / deviations[j]) ** 2 + SCORING.exact ** 2;
      return sum - totalLength(stretches) / 2 * log(2 * Math.PI * Math.E * variance);
    }, 0)
  );
}
