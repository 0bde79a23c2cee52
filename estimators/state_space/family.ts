// How one state-space model is fitted: started or grown, and then trained on ever longer runs.

import { log, pow } from "../../numerics/elementary.ts";
import { randomStream } from "../../numerics/statistics/random.ts";
import { portion, type Work } from "../../support/work.ts";
import { scanDeadTimes } from "../lags.ts";
import type { Responsibility } from "../responsibilities/responsibility.ts";
import type { Family, Fit } from "../search/family.ts";
import { TRAINING } from "../search/policy.ts";
import type { Series } from "../validation/series.ts";
import { isLinear, type Network } from "./network.ts";
import { networkRunner } from "./saved_space.ts";
import { balanced, grown, type Growth } from "./starts/growth.ts";
import { type LinearPlan, linearStart } from "./starts/linear_start.ts";
import { withOneMoreState } from "./starts/more_states.ts";
import { sizeOf } from "./training/prior.ts";
import { type Track, trackOf } from "./training/track.ts";
import { affordableRows, train, type TrainingOptions } from "./training/train.ts";
import { chooseWindows, type Window } from "./training/windows.ts";

export interface Start extends Omit<LinearPlan, "deadTimes"> {
  /** Whether to look for dead times. Otherwise they are the parent's, or 0. */
  readonly scans?: boolean;
  /** Added to each dead time that is not 0. */
  readonly shift?: number;
}

export interface Recipe extends TrainingOptions {
  /** If given, it starts afresh as a linear model. Otherwise it goes on from its parent. */
  readonly start?: Start;
  /** How many hidden states it gains. */
  readonly states?: number;
  readonly growth?: Growth;
  /** The steps of the free runs that it is trained on. */
  readonly horizon: number;
  /** The most rows in all of its windows. */
  readonly rows: number;
  readonly seed: number;
  readonly responsibility?: Responsibility;
}

export interface Member {
  readonly network: Network;
  readonly horizon: number;
}

function started(training: Series, start: Start, parent?: Member): Member | undefined {
  const found = start.scans ? scanDeadTimes(training) : parent?.network.structure.deadTimes;
  const deadTimes = training.columns.inputs.map((_, k) =>
    found?.[k] ? Math.max(0, found[k] + (start.shift ?? 0)) : 0
  );
  const network = linearStart(training, { ...start, deadTimes });
  return network && { network, horizon: 1 };
}

/** Each is at most a few times the one before, so that no run is lost before it can be mended. */
export function horizonsTo(from: number, to: number): number[] {
  const stages = Math.max(
    1,
    Math.ceil(log(to / from) / log(TRAINING.horizonStep) - 1e-9),
  );
  return Array.from(
    { length: stages },
    (_, k) => Math.round(from * pow(to / from, (k + 1) / stages)),
  );
}

function* fit(recipe: Recipe, training: Series, parent?: Member): Work<Fit<Member> | undefined> {
  const { start, growth, rows, dictionary, responsibility } = recipe;
  const first = start ? started(training, start, parent) : parent;
  if (!first) return;
  const random = randomStream(recipe.seed, "member");
  let { network } = first;
  const windowsOf = (horizon: number): Window[] =>
    chooseWindows(network, training, {
      horizon,
      random,
      rows: Math.min(rows, affordableRows(network, recipe)),
    });
  const currentTrack = (): Track =>
    trackOf(network, windowsOf(Math.min(first.horizon, recipe.horizon)), dictionary);
  for (let k = 0; k < (recipe.states ?? 0); k++) {
    network = withOneMoreState(network, currentTrack(), random);
  }
  if (growth || !isLinear(network)) {
    const track = currentTrack();
    network = balanced(network, track);
    if (growth) network = grown(network, growth, { track, random, dictionary, responsibility });
  }
  const horizons = horizonsTo(first.horizon, recipe.horizon);
  let work = TRAINING.overhead * (start ? 4 + network.structure.size : 2);
  for (const [stage, horizon] of horizons.entries()) {
    const share = stage < horizons.length - 1 ? TRAINING.earlyShare : 1;
    const options = {
      ...recipe,
      iterations: Math.ceil(share * recipe.iterations),
      allowance: share * recipe.allowance,
    };
    const trained = yield* portion(
      train(network, windowsOf(horizon), options),
      stage / horizons.length,
      (stage + 1) / horizons.length,
    );
    network = trained.network;
    work += trained.work;
  }
  return { fitted: { network, horizon: recipe.horizon }, size: sizeOf(network), work };
}

export const stateSpaceFamily: Family<Recipe, Member> = {
  name: "state space",
  fit,
  runner: ({ network }, { dictionary }, series) => networkRunner(network, series, dictionary),
};
