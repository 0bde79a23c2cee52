// Rows that are not the plant's doing: outliers, and the seams between joined runs.

import { dynamicsOf } from "../../../model/create_runner.ts";
import { deadTimesOf } from "../../../model/dynamics.ts";
import { type Model, sourceOf } from "../../../model/model.ts";
import { type Angle, difference, distance } from "../../../numerics/angles.ts";
import { columnDeviations, dot } from "../../../numerics/linear/matrix.ts";
import { mean, median, quantile } from "../../../numerics/statistics/descriptive.ts";
import { groupBy } from "../../../support/group_by.ts";
import { isSentinel, type Outlier } from "../../../trajectories/outliers.ts";
import {
  columnOf,
  type FlatEpisode,
  type FlatRecording,
  rowCount,
} from "../../../trajectories/recording.ts";
import { residualsOf } from "../../../trajectories/residuals.ts";
import type { Places, Warning } from "./warning.ts";

export function outlierWarnings(
  recording: FlatRecording,
  outliers: readonly Outlier[],
  { where, areLeftOut }: { where(places: Places): string; areLeftOut: boolean },
): Warning[] {
  const kinds = groupBy(
    outliers,
    ({ key, column, value }) => `${key} ${column} ${isSentinel(value) ? value : ""}`,
  );
  return [...kinds.values()].map((found) => {
    const [{ key, column, value }] = found;
    const place = `${where(found)}: "${recording[key][column]}"`;
    const isMark = isSentinel(value) ||
      (found.length > 1 && found.every((one) => one.value === value));
    const fate = areLeftOut
      ? "The fit leaves such values out, but score will count them"
      : "With fixed settings, the fit takes such values as they are";
    const marks = [...recording.columns.missing ?? [], value];
    return isMark
      ? {
        kind: "missing-mark",
        message:
          `${place} is ${value}, which looks like a mark for a missing value. ${fate}. Give --missing ${value}`,
        remedy: { reading: { missing: marks } },
      }
      : {
        kind: "outliers",
        message: `${place} is far from its neighbours. ${fate}. Correct or empty the cells`,
      };
  });
}

/**
 * A seam is this many times as rough as the rows around it, and as the record's rougher rows.
 * Separate runs start far apart, so one must be large.
 */
const SEAM = { local: 8, overall: 5, reach: 6, deviations: 0.1, largest: 0.4, share: 0.1 };

/** The change from each row to the next, in standard deviations. */
function stepsOf(
  { states }: FlatEpisode,
  deviations: Float64Array,
  angles: readonly Angle[],
): number[][] {
  const width = deviations.length;
  const rowAt = (row: number): Float64Array => states.subarray(row * width, (row + 1) * width);
  return Array.from(
    { length: Math.max(0, states.length / width - 1) },
    (_, row) =>
      Array.from(
        difference(rowAt(row + 1), rowAt(row), angles),
        (change, j) => change / deviations[j],
      ),
  );
}

/** How far each step differs from the mean of the one before and the one after. */
function roughnessOf(steps: readonly number[][]): number[] {
  return steps.map((step, row) =>
    Math.hypot(...step.map((change, j) => change - (steps[row - 1]?.[j] + steps[row + 1]?.[j]) / 2))
  );
}

/** Whether a step close by takes back half of this one, as in a sharp pulse. A seam stays. */
function isPulse(steps: readonly number[][], row: number): boolean {
  const own = steps[row];
  return steps.slice(Math.max(0, row - 2), row + 3).some((other) =>
    dot(other, own) < -dot(own, own) / 2
  );
}

const MOST_ROWS = 200_000;

/** Whether it is the roughest of its neighbours, and far rougher than the rows on either side. */
function standsAlone(roughness: readonly number[], row: number): boolean {
  const sides = [
    roughness.slice(Math.max(0, row - SEAM.reach), Math.max(0, row - 1)),
    roughness.slice(row + 2, row + SEAM.reach + 1),
  ].map((side) => side.filter(Number.isFinite)).filter(({ length }) => length > 0);
  return !(roughness[row - 1] > roughness[row] || roughness[row + 1] > roughness[row]) &&
    sides.length > 0 && sides.every((side) => roughness[row] > SEAM.local * median(side));
}

/** A model foresees a jump if it misses by less than this share of it. */
const FORESIGHT = 0.3;

/**
 * A model whose own steps are this many times better than held-out ones knows its rows by heart.
 */
const MEMORISED = 3;

/** At a seam, a model misses by this many times as much as at any row that is none. */
const APART = 3;

/**
 * The jumps that the model does not see coming, if most of them stand apart from its other errors.
 * Storms and a flow's own spikes come in all sizes, and so leave no gap among those.
 */
function unforeseen<Jump extends Places[number] & { size: number }>(
  jumps: readonly Jump[],
  model: Model,
  recording: FlatRecording,
  deviations: Float64Array,
): readonly Jump[] {
  const steps = [...residualsOf(model, recording)];
  const heldOut = sourceOf(model).data.assessment?.performance.model.oneStep ?? [];
  const isMemorised = heldOut.some((error, j) =>
    (error / MEMORISED) ** 2 > mean(steps.map(({ residual }) => residual[j] ** 2))
  );
  const jumpAt = new Map(jumps.map((jump) => [`${jump.episode} ${jump.row}`, jump]));
  const missed = new Map<Jump, number>();
  // Those within the model's warm-up are not predicted, and so are judged with the others.
  const unseen = new Set(jumps);
  let usual = 0;
  let latest: Jump | undefined;
  for (const { episode, row, residual } of steps) {
    const miss = Math.hypot(...residual.map((error, j) => error / deviations[j] || 0));
    const jump = jumpAt.get(`${episode} ${row}`);
    latest = jump ?? latest;
    if (jump) unseen.delete(jump);
    // A model also errs for as long as it remembers the run before a seam.
    const isAfterJump = latest?.episode === episode &&
      row - latest.row <= model.delays + SEAM.reach;
    if (jump && isMemorised) missed.set(jump, jump.size);
    else if (jump && miss >= FORESIGHT * jump.size) missed.set(jump, miss);
    else if (jump || !isAfterJump) usual = Math.max(usual, miss);
  }
  const sizes = [...missed.values()].sort((a, b) => a - b);
  const standApart = sizes.slice(0, Math.ceil(sizes.length / 2))
    .some((size, k) => size > APART * Math.max(usual, sizes[k - 1] ?? 0));
  return standApart ? jumps.filter((jump) => missed.has(jump) || unseen.has(jump)) : [];
}

/**
 * An input's change is rare if so few are larger. It may act for so many rows after its dead time.
 */
const KICK = { share: 0.05, rows: 3 };

/** Whether some input made a rare change just before a row, as a step or a storm does. */
function kickTest(
  { inputs, episodes }: FlatRecording,
  deadTime: number,
): (place: Places[number]) => boolean {
  const changeAt = (episode: number, row: number, j: number): number => {
    const values = episodes[episode].inputs;
    return Math.abs(values[row * inputs.length + j] - values[(row - 1) * inputs.length + j]) || 0;
  };
  const usual = inputs.map((_, j) =>
    quantile(
      episodes.flatMap((own, episode) =>
        Array.from({ length: own.inputs.length / inputs.length }, (_, row) =>
          changeAt(episode, row, j))
      ),
      1 - KICK.share,
    )
  );
  const lags = [...Array(KICK.rows).keys()].flatMap((lag) => [lag, lag + deadTime]);
  return ({ episode, row }) =>
    usual.some((size, j) =>
      lags.map((lag) => changeAt(episode, row - lag, j)).some((change) =>
        change > 0 && change >= size
      )
    );
}

/** Jumps that stand alone, that the model does not see coming, and that no input explains. */
export function seamWarnings(
  model: Model,
  recording: FlatRecording,
  where: (places: Places) => string,
): Warning[] {
  if (rowCount(recording) * recording.states.length > MOST_ROWS) return [];
  const deviations = Float64Array.from(
    recording.states,
    (_, j) => columnDeviations(columnOf(recording, "states", j), 1)[0] || 1,
  );
  const { angles } = sourceOf(model).data.layout;
  const steps = recording.episodes.map((episode) => stepsOf(episode, deviations, angles));
  const roughness = steps.map(roughnessOf);
  const usual = quantile(roughness.flat().filter(Number.isFinite), 0.8);
  const jumps = roughness.flatMap((own, episode) =>
    own.flatMap((size, row) => {
      if (
        !(size > Math.max(SEAM.overall * usual, SEAM.deviations)) || !standsAlone(own, row) ||
        isPulse(steps[episode], row)
      ) {
        return [];
      }
      const landing = Array.from(
        deviations,
        (deviation, j) =>
          recording.episodes[episode].states[(row + 1) * deviations.length + j] / deviation,
      );
      return { episode, row: row + 1, landing, size };
    })
  );
  if (!jumps.some(({ size }) => size > SEAM.largest)) return [];
  const seams = unforeseen(jumps, model, recording, deviations);
  // On an unbroken clock, a jump that always lands on the same state is the plant's own reset.
  const isReset = recording.columns.time !== undefined && seams.length > 2 &&
    seams.every(({ landing }) => distance(landing, seams[0].landing, []) < 0.2);
  if (
    !seams.some(({ size }) => size > SEAM.largest) || isReset ||
    seams.length > SEAM.share * rowCount(recording)
  ) return [];
  const deadTimes = deadTimesOf(dynamicsOf(sourceOf(model)));
  const kicked = seams.filter(kickTest(recording, Math.max(0, ...deadTimes)));
  if (2 * kicked.length >= seams.length) return [];
  const message = `${
    where(seams)
  }: the states jump, as where separate runs are joined. If they are, add a column that numbers the runs and name it in --episode, or give each run its own file`;
  return [{ kind: "joined-runs", message }];
}
