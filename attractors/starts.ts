// The model's own states at measured rows, or at points that are drawn from where its data lay.

import { spacedRows } from "../estimators/folds.ts";
import { toTrainingSet, type TransitionData } from "../estimators/transitions.ts";
import { createRunner, dynamicsOf, startNeeds } from "../model/create_runner.ts";
import { regionsOf } from "../model/kinds.ts";
import { type Model, sourceOf } from "../model/model.ts";
import { modeCount, statesOf } from "../model/modes.ts";
import { plantEntries } from "../model/plant_part.ts";
import { dot, hasValue, isWhole, toRows } from "../numerics/linear/matrix.ts";
import { gaussian } from "../numerics/statistics/gaussian.ts";
import { randomStream } from "../numerics/statistics/random.ts";
import { chainsOf, isRecording } from "../trajectories/chains.ts";
import { followedSteps } from "../trajectories/embed.ts";
import { checkAgainst } from "../trajectories/matching.ts";
import { type FlatRecording, type Recording, rowCount } from "../trajectories/recording.ts";
import type { Flow } from "./flow.ts";

/** A state that the rows up to one of a record give. */
export interface Visit {
  readonly state: Float64Array;
  readonly episode: number;
  readonly row: number;
}

/** The data with the model's columns. Transitions become episodes. */
export function recordingOf(model: Model, data: Recording | TransitionData): FlatRecording {
  if (isRecording(data)) return checkAgainst(model, data);
  const set = toTrainingSet(data);
  const { states, inputs } = set.layout;
  return checkAgainst(model, { states, inputs, dt: data.dt ?? model.dt, episodes: chainsOf(set) });
}

/** Gives a filter or a memory so many rows before a visit, if the model asks for fewer. */
const WARM_UP = 30;

/**
 * The states at these rows of each episode, which are in order. A run of them shares one warm-up.
 */
export function* visitsAt(
  model: Model,
  recording: FlatRecording,
  rows: readonly ArrayLike<number>[],
): Generator<Visit> {
  const source = sourceOf(model);
  const runner = createRunner(source);
  const entries = plantEntries(dynamicsOf(source));
  const next = new Float64Array(model.states.length);
  const { delays, takesGaps } = startNeeds(source);
  const shown = source.data.observer ? Math.max(WARM_UP, model.delays) : delays;
  for (const [episode, signals] of recording.episodes.entries()) {
    const isKnown = (row: number): boolean =>
      row >= 0 && isWhole(signals.inputs, model.inputs.length, row) &&
      (takesGaps || isWhole(signals.states, next.length, row));
    for (let k = 0; k < rows[episode].length; k++) {
      const row = rows[episode][k];
      if (rows[episode][k - 1] === row - 1) runner.follow(signals, row - 1, next);
      else {
        let from = row;
        while (from > row - shown && isKnown(from - 1)) from--;
        runner.start(signals, from, row);
      }
      yield { state: Float64Array.from(entries, (i) => runner.state[i]), episode, row };
    }
  }
}

/** The rows that are visited, in pieces of so many where a model has to be warmed up for each. */
const SAMPLED = { rows: 2000, piece: 10 };

/**
 * Visits from all over a record. Each that a measured step leaves is followed by the one that it
 * reaches.
 */
export function sampledVisits(model: Model, recording: FlatRecording): Visit[] {
  const { data } = sourceOf(model);
  // A filter's first rows still correct its guess, which is no step of the plant.
  const settling = Math.min(
    SAMPLED.piece,
    Math.floor(rowCount(recording) / recording.episodes.length / 4),
  );
  const steps = followedSteps(recording, data, data.observer ? settling : 0).flatMap((
    rows,
    episode,
  ) =>
    Array.from(rows, (row) => ({ episode, row }))
      .filter(({ row }) =>
        hasValue(recording.episodes[episode].states, model.states.length, row + 1)
      )
  );
  const piece = data.observer ? SAMPLED.piece : 1;
  const rows = recording.episodes.map(() => new Set<number>());
  for (const first of spacedRows(Math.ceil(steps.length / piece), SAMPLED.rows / (piece + 1))) {
    for (const { episode, row } of steps.slice(first * piece, (first + 1) * piece)) {
      rows[episode].add(row).add(row + 1);
    }
  }
  return [...visitsAt(model, recording, rows.map((own) => [...own]))];
}

/** So many draws are made for each that is wanted, since those outside the data are dropped. */
const DRAWS = 5;

/**
 * From the model's regions. A model with hidden states takes each point to have held for a while.
 */
export function drawnStates({ map }: Flow, count: number): Float64Array[] {
  const { data, data: { scaling: { offset, scale }, extent, modes, observer, layout }, dynamics } =
    map;
  const regions = regionsOf(data);
  const random = randomStream(1, "starts");
  const factors = regions.map(({ center, covariance }) =>
    toRows(
      gaussian(center, covariance.map((own, at) => own + (at % (center.length + 1) ? 0 : 1e-12)))
        .factor,
      center.length,
    )
  );
  const rows = Array.from({ length: DRAWS * count }, () => {
    const g = random.choose(regions.map(({ weight }) => weight));
    const normals = factors[g].map(random.normal);
    return factors[g].map((row, j) => regions[g].center[j] + dot(row.slice(0, j + 1), normals));
  });
  const width = observer ? modes ? modeCount(modes) : layout.states.length : dynamics.size;
  const inside = rows.filter((row) =>
    row.slice(0, width).every((own, j) => own >= extent.low[j] && own <= extent.high[j])
  );
  return (inside.length > 0 ? inside : rows).slice(0, count).map((row) => {
    const values = row.slice(0, width).map((own, j) => offset[j] + scale[j] * own);
    if (!observer) return Float64Array.from(values);
    return Float64Array.from(map.stateAt(modes ? statesOf(modes, values) : values));
  });
}
