// Rows that are not the plant's doing: outliers, and the seams between joined runs.

import { type Model, sourceOf } from "../../../model/model.ts";
import { type Angle, difference, distance } from "../../../numerics/angles.ts";
import { columnDeviations } from "../../../numerics/linear/matrix.ts";
import { mean, median, quantile } from "../../../numerics/statistics/descriptive.ts";
import { groupBy } from "../../../support/group_by.ts";
import { singleSteps } from "../../../trajectories/evaluate.ts";
import { placesText } from "../../../trajectories/files/sources.ts";
import { isSentinel, type Outlier } from "../../../trajectories/outliers.ts";
import {
  columnOf,
  type FlatEpisode,
  type FlatRecording,
  rowCount,
} from "../../../trajectories/recording.ts";

export function outlierWarnings(
  recording: FlatRecording,
  outliers: readonly Outlier[],
  areLeftOut: boolean,
): string[] {
  const kinds = groupBy(
    outliers,
    ({ key, column, value }) => `${key} ${column} ${isSentinel(value) ? value : ""}`,
  );
  return [...kinds.values()].map((found) => {
    const [{ key, column, value }] = found;
    const place = `${placesText(recording, found)}: "${recording[key][column]}"`;
    const isMark = isSentinel(value) ||
      (found.length > 1 && found.every((one) => one.value === value));
    const fate = areLeftOut
      ? "The fit leaves such values out, but score will count them"
      : "With fixed settings, the fit takes such values as they are";
    return isMark
      ? `${place} is ${value}, which looks like a mark for a missing value. ${fate}. Give --missing ${value}`
      : `${place} is far from its neighbours. ${fate}. Correct or empty the cells`;
  });
}

/**
 * A seam is this many times as rough as the rows around it, and as the record's rougher rows.
 * Separate runs start far apart, so one must be large.
 */
const SEAM = { local: 8, overall: 5, reach: 6, deviations: 0.1, largest: 0.4, share: 0.1 };

/**
 * How far each step differs from the mean of the one before and the one after, in standard
 * deviations.
 */
function roughnessOf(
  { states }: FlatEpisode,
  deviations: Float64Array,
  angles: readonly Angle[],
): number[] {
  const width = deviations.length;
  const rowAt = (row: number): Float64Array => states.subarray(row * width, (row + 1) * width);
  const steps = Array.from(
    { length: Math.max(0, states.length / width - 1) },
    (_, row) => difference(rowAt(row + 1), rowAt(row), angles),
  );
  return steps.map((step, row) =>
    Math.hypot(
      ...step.map((change, j) =>
        (change - (steps[row - 1]?.[j] + steps[row + 1]?.[j]) / 2) / deviations[j]
      ),
    )
  );
}

const MOST_ROWS = 200_000;

/**
 * Whether its steps are far better on its own rows than on held-out ones, as if learnt by heart.
 */
function isMemorised(model: Model, recording: FlatRecording): boolean {
  const heldOut = sourceOf(model).data.assessment?.performance.model.oneStep;
  const own = [...singleSteps(model, recording)].map(({ errors }) => errors);
  return Boolean(heldOut?.some((error, j) => error ** 2 > 9 * mean(own.map((row) => row[j] ** 2))));
}

/** Jumps that stand alone, and that the model does not see coming. */
export function seamWarnings(
  model: Model,
  recording: FlatRecording,
  original: FlatRecording,
): string[] {
  if (rowCount(recording) * recording.states.length > MOST_ROWS) return [];
  const deviations = Float64Array.from(
    recording.states,
    (_, j) => columnDeviations(columnOf(recording, "states", j), 1)[0] || 1,
  );
  const { angles } = sourceOf(model).data.layout;
  const roughness = new Map(
    recording.episodes.map((episode) => [episode, roughnessOf(episode, deviations, angles)]),
  );
  const foresight = isMemorised(model, recording) ? 0 : 0.3;
  const usual = quantile([...roughness.values()].flat().filter(Number.isFinite), 0.8);
  const seams: { episode: number; row: number; landing: number[]; size: number }[] = [];
  const unseen = foresight > 0
    ? []
    : recording.episodes.flatMap((episode) =>
      roughness.get(episode)!.slice(0, model.delays).map((_, row) => ({ episode, row, errors: [] }))
    );
  for (const { episode, row, errors } of [...unseen, ...singleSteps(model, recording)]) {
    const own = roughness.get(episode)!;
    if (
      !(own[row] > Math.max(SEAM.overall * usual, SEAM.deviations)) || own[row - 1] > own[row] ||
      own[row + 1] > own[row]
    ) continue;
    const around = [
      ...own.slice(Math.max(0, row - SEAM.reach), Math.max(0, row - 1)),
      ...own.slice(row + 2, row + SEAM.reach + 1),
    ].filter(Number.isFinite);
    const missed = Math.hypot(...errors.map((error, j) => error / deviations[j]));
    if (!(own[row] > SEAM.local * median(around)) || missed < foresight * own[row]) continue;
    const landing = Array.from(
      deviations,
      (deviation, j) => episode.states[(row + 1) * deviations.length + j] / deviation,
    );
    seams.push({
      episode: recording.episodes.indexOf(episode),
      row: row + 1,
      landing,
      size: own[row],
    });
  }
  // On an unbroken clock, a jump that always lands on the same state is the plant's own reset.
  const isReset = recording.columns.time !== undefined && seams.length > 2 &&
    seams.every(({ landing }) => distance(landing, seams[0].landing, []) < 0.2);
  if (
    !seams.some(({ size }) => size > SEAM.largest) || isReset ||
    seams.length > SEAM.share * rowCount(recording)
  ) return [];
  return [
    `${
      placesText(original, seams)
    }: the states jump, as where separate runs are joined. If they are, add a column that numbers the runs and name it in --episode, or give each run its own file`,
  ];
}
