import { spacedRows } from "../estimators/folds.ts";
import { columnDeviations } from "../numerics/linear/matrix.ts";
import { mean } from "../numerics/statistics/descriptive.ts";
import { type FlatEpisode, type FlatRecording, lengthOf } from "./recording.ts";

const FACTORS = [10, 20, 50, 100, 200, 500, 1000];
const SAMPLED = 2000;
const FEWEST_ROWS_LEFT = 500;

/** A sine bends by this share of its variance over a twenty-fifth of its period. */
const SMOOTH = 0.004;

/** The mean square of the second difference over `lag` rows, in one column. */
function bending(
  values: Float64Array,
  { column, width, lag }: { column: number; width: number; lag: number },
): number {
  const at = (row: number): number => values[row * width + column];
  const squares = Array.from(
    spacedRows(values.length / width - 2 * lag, SAMPLED),
    (row) => (at(row) - 2 * at(row + lag) + at(row + 2 * lag)) ** 2,
  ).filter((square) => !Number.isNaN(square));
  return mean(squares);
}

/**
 * The largest round factor by which the rows could be thinned while the states stay smooth. Noise
 * bends a signal alike at every lag, so what counts is the bending beyond that of one row.
 */
export function oversampling(recording: FlatRecording): number | undefined {
  const rowsOf = (episode: FlatEpisode): number => lengthOf(episode, recording);
  const longest = recording.episodes.reduce((a, b) => rowsOf(b) > rowsOf(a) ? b : a);
  const width = recording.states.length;
  const deviations = columnDeviations(longest.states.map((value) => value || 0), width);
  const isSmooth = (lag: number): boolean =>
    rowsOf(longest) >= FEWEST_ROWS_LEFT * lag && recording.states.every((_, column) => {
      const [own, noise] = [lag, 1].map((lag) => bending(longest.states, { column, width, lag }));
      return own - 1.2 * noise <= SMOOTH * deviations[column] ** 2 &&
        noise < deviations[column] ** 2;
    });
  const rough = FACTORS.findIndex((lag) => !isSmooth(lag));
  return rough < 0 ? FACTORS.at(-1) : FACTORS[rough - 1];
}
