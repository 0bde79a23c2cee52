// The fits that left out some rows show how far a model depends on its data: the jackknife.

import type { Referee } from "../estimators/validation/referee.ts";
import { totalLength } from "../estimators/validation/series.ts";
import type { ModelData, Replica } from "../model/model_data.ts";
import type { Work } from "../support/work.ts";
import type { Board } from "./board.ts";
import type { Trial } from "./trial.ts";

/** Without a share f of its rows, a fit moves by f / (1 − f) of its own variance. */
function replicaWeight({ series, splits, rows }: Referee): number {
  return totalLength(series.stretches) * splits.length / rows - 1;
}

/** Of a committee. More would swell a model's file. */
const MOST_MEMBERS = 5;

/**
 * A split's members form a group, as they do in a committee. A long record has one split, so there
 * each stands alone.
 */
export function* replicasFrom(
  members: readonly Trial[],
  board: Board,
  like: Omit<ModelData, "candidates">,
): Work<Replica[]> {
  const { splitCount, referee } = board;
  const cores: Omit<Replica, "weight">[] = [];
  for (const [place, trial] of members.slice(0, MOST_MEMBERS).entries()) {
    for (const [split, fitted] of (yield* board.foldsOf(trial)).entries()) {
      const core = trial.fitter.replicaOf?.(fitted, trial.spec, { like, series: referee.series });
      if (core) cores.push({ ...core, group: splitCount > 1 ? split : place });
    }
  }
  const { size: groups } = new Set(cores.map(({ group }) => group));
  return cores.map((core) => ({ ...core, weight: replicaWeight(referee) / groups }));
}
