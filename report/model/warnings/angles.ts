import { Regressions, termsAt } from "../../../estimators/lags.ts";
import type { Series } from "../../../estimators/validation/series.ts";
import { boundsOf, sampleOf } from "../../../numerics/linear/regression.ts";
import { describeAngles, statedUnit } from "../../../trajectories/angles.ts";
import { columnOf, type FlatRecording } from "../../../trajectories/recording.ts";
import { plainNumber } from "../quantities.ts";
import type { Warning } from "./warning.ts";

/**
 * Whether a column fills a whole turn, and leaps from one end of it to the other as it moves on.
 */
function wraps(recording: FlatRecording, j: number): boolean {
  const d = recording.states.length;
  const { low: [low], high: [high] } = boundsOf({
    values: columnOf(recording, "states", j),
    width: 1,
  });
  return [2 * Math.PI, 360].some((turn) =>
    high - low > 0.95 * turn && [-turn / 2, 0].some((start) =>
      low > start - 0.01 * turn && high < start + 1.01 * turn
    ) &&
    recording.episodes.some(({ states }) =>
      states.some((value, at) => at % d === j && Math.abs(value - states[at - d]) > 0.8 * turn)
    )
  );
}

export function undeclaredAngles(recording: FlatRecording): Warning[] {
  return recording.states.filter((name, j) =>
    !recording.angles.includes(name) && wraps(recording, j)
  )
    .map((name) => ({
      kind: "angle",
      message: `"${name}" jumps by a full turn. If it is an angle, name it in --angles`,
      remedy: { reading: { angles: [...recording.angles, name] } },
    }));
}

/** A swing of more turns than this, there and back, is more likely in degrees. */
const MOST_TURNS = 1.5;

/** Its sine and cosine must cut the misfit of some state to this share. */
const SINE_MISFIT = 0.8;

/**
 * Whether the plant answers to an angle's place on the circle, which shows that it is in radians.
 */
function repeatsEachTurn(series: Series, index: number): boolean {
  const { states, inputs } = series.columns;
  const { values } = sampleOf(
    series.states.length / states.length,
    inputs.length + 2,
    (row, out) => {
      const angle = series.states[row * states.length + index] || 0;
      const given = series.inputs.subarray(row * inputs.length, (row + 1) * inputs.length);
      out.set([Math.sin(angle), Math.cos(angle), ...given]);
    },
  );
  const columns = { ...series.columns, inputs: ["sine", "cosine", ...inputs] };
  const fits = new Regressions({ ...series, inputs: values, columns }, 1);
  const plain = termsAt([...fits.states, ...fits.inputs.slice(2)], 0, 1);
  if (fits.rows.length < 10 * plain.length) return false;
  const [without, within] = [plain, [...plain, ...termsAt(fits.inputs.slice(0, 2), 0)]].map((
    terms,
  ) => fits.misfits(termsAt(fits.states, -1), terms));
  return within.some((misfit, j) => misfit < SINE_MISFIT * without[j]);
}

/**
 * Angles that were taken as radians for want of a sign, and would be less surprising in degrees.
 */
export function unlabelledDegrees(recording: FlatRecording, series: Series): Warning[] {
  return describeAngles(recording).flatMap(({ index, period }) => {
    const name = recording.states[index];
    if (period === 360 || statedUnit(name)) return [];
    const swings = recording.episodes.map((episode) => {
      const values = columnOf({ ...recording, episodes: [episode] }, "states", index);
      const { low: [low], high: [high] } = boundsOf({ values, width: 1 });
      let [peak, trough, fall, rise] = [-Infinity, Infinity, 0, 0];
      for (const value of values) {
        [peak, trough] = [Math.max(peak, value), Math.min(trough, value)];
        [fall, rise] = [Math.max(fall, peak - value), Math.max(rise, value - trough)];
      }
      return Math.max(-low, high) <= 360 && Math.min(fall, rise) > 0.5 * (high - low)
        ? high - low
        : 0;
    });
    const turns = swings.reduce((a, b) => Math.max(a, b)) / period;
    const message = `"${name}" is taken as radians, and so swings back and forth over ${
      plainNumber(turns, 2)
    } turns. If it is in degrees, end its name in "deg", or leave out --angles`;
    return turns > MOST_TURNS && !repeatsEachTurn(series, index)
      ? [{ kind: "degrees", message }]
      : [];
  });
}
