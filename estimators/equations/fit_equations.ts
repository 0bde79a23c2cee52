// From first guesses to the parameters of the user's equations: several starts, each through
// windows that grow.

import { TapReader } from "../../model/dynamics.ts";
import { type Equations, measuredAs } from "../../model/equations/equations.ts";
import { pow } from "../../numerics/elementary.ts";
import { columnMeans, takeRows, toRows } from "../../numerics/linear/matrix.ts";
import { type Random, randomStream } from "../../numerics/statistics/random.ts";
import { portion, type Work } from "../../support/work.ts";
import { timeScaleOf } from "../autoregression/time_scale.ts";
import { spacedRows } from "../folds.ts";
import { descend, type Descending } from "../tuning/descend.ts";
import { noiseLevel, reachOf, type Sweep, sweepOf } from "../tuning/sweep.ts";
import { type Estimate, rowNumbers, type Rows, rowsOf, type Tunable } from "../tuning/tunable.ts";
import { type Series, typicalLength } from "../validation/series.ts";
import { chooseIntegrator, type Visit } from "./choose_integrator.ts";
import { plantOf, type Solution, unknownsOf } from "./plant.ts";
import { DESCENT, INTEGRATION, MOST_VALUES, STARTS, WINDOWS } from "./policy.ts";

/** A solution, and how it follows its rows. */
export interface Settled {
  readonly solution: Solution;
  readonly rows: Rows;
  readonly sweep: Sweep;
}

/** Some rows that a step leaves, with the states of a sweep, or else the first guesses. */
function visitsOf(solution: Solution, rows: Rows, sweep?: Sweep): Visit[] {
  const { series } = rows;
  const plant = plantOf(solution, series);
  const taps = new TapReader(plant.taps, series.columns.inputs.length);
  const numbers = rowNumbers(rows);
  const places = spacedRows(numbers.length - 1, INTEGRATION.rows);
  const states = sweep && toRows(takeRows(sweep.path.values, plant.size, places), plant.size);
  return Array.from(places, (place, k) => ({
    state: states?.[k] ?? plant.stateAt(numbers[place]),
    inputs: taps.at(series.inputs, numbers[place]).slice(),
  }));
}

function withIntegrator(
  solution: Solution,
  rows: Rows,
  timeScale: number,
  sweep?: Sweep,
): Solution {
  const { estimate } = solution;
  const level = Math.min(Math.max(noiseLevel(estimate, rows.series), INTEGRATION.leastNoise), 1);
  const integrator = chooseIntegrator(
    { ...solution, ...estimate },
    visitsOf(solution, rows, sweep),
    {
      wanted: INTEGRATION.wanted * level / timeScale,
      acrossJumps: INTEGRATION.acrossJumps * level,
    },
  );
  return { ...solution, integrator };
}

/**
 * Where the sensors are far better than the model, a free start would soak up the model's error,
 * which it cannot do in a forecast. So it is then held at what its first rows say.
 */
function withHeldStarts(plant: Tunable, rows: Rows, given: Estimate): Estimate {
  const free = { ...given, startError: undefined };
  let brief: Estimate | undefined = { ...free, window: 1 };
  for (let turn = 0; turn < 2; turn++) brief &&= sweepOf(plant, rows, brief)?.next;
  const startError = brief ? STARTS.held * noiseLevel(brief, rows.series) : Infinity;
  return startError < noiseLevel(given, rows.series)
    ? { ...given, starts: brief!.starts, startError }
    : free;
}

/** The best values near those of a solution, at its own window. Undefined if it overflows. */
export function* settle(
  solution: Solution,
  rows: Rows,
  options: Omit<Descending, "unknowns"> = DESCENT.final,
): Work<Settled | undefined> {
  const plant = plantOf(solution, rows.series);
  const { estimate } = solution;
  const start = options === DESCENT.growing ? estimate : withHeldStarts(plant, rows, estimate);
  const sweep = yield* descend(plant, rows, start, {
    ...options,
    unknowns: unknownsOf(solution.equations),
  });
  if (!sweep) return;
  const usual = columnMeans(sweep.path.values, sweep.path.width);
  return { solution: { ...solution, estimate: sweep.next, usual }, rows, sweep };
}

const atWindow = (solution: Solution, window: number): Solution => ({
  ...solution,
  estimate: { ...solution.estimate, window },
});

/**
 * Each window starts from the one before, until it is endless or a free run could not last longer.
 */
function* growWindows(first: Solution, rows: Rows, timeScale: number): Work<Settled | undefined> {
  const longest = typicalLength(rows.spans);
  let window = Math.max(1, WINDOWS.first * timeScale);
  let last: Settled | undefined;
  for (;;) {
    const start = withIntegrator(last?.solution ?? first, rows, timeScale, last?.sweep);
    const settled = yield* portion(settle(atWindow(start, window), rows, DESCENT.growing), 0, 0);
    if (!settled) return last;
    last = settled;
    const reach = reachOf(settled.sweep);
    if (!(WINDOWS.growth * window <= reach && window < Infinity)) return last;
    window *= WINDOWS.growth;
    if (window > longest / WINDOWS.growth && !(reach < longest)) window = Infinity;
  }
}

/** The first start is the user's guess. The others lie at random about it. */
function startOf(
  equations: Equations,
  { series, dt, hidden }: Fitting,
  { place, random }: { place: number; random: Random },
): Solution {
  const { means, deviations } = series.stateMoments;
  const values = Float64Array.from(equations.parameters, ({ guess, low, high }) => {
    const factor = place === 0 ? 1 : pow(STARTS.spread, 2 * random.uniform() - 1);
    return Math.min(Math.max(factor * guess, low ?? -Infinity), high ?? Infinity);
  });
  const measured = measuredAs(equations);
  // Nothing tells a hidden state's level. It may be a speed, like the measurements, or a ratio.
  const level = [0, means[0], 1][place % 3];
  const usual = Float64Array.from(measured, (j, i) => j < 0 ? hidden[i] ?? level : means[j]);
  const estimate = {
    values,
    window: 1,
    noise: deviations.map((deviation) => (STARTS.noise * deviation) ** 2),
    scales: usual.map((value, i) => deviations[measured[i]] ?? (Math.abs(value) || 1)),
    starts: new Map(),
  };
  return { equations, dt, estimate, usual, integrator: { isImplicit: false, substeps: 1 } };
}

/** Its noise at a window that may not be its own. */
function misfitAt({ solution, rows }: Settled, window: number): number {
  const plant = plantOf(solution, rows.series);
  let estimate = atWindow(solution, window).estimate;
  for (let turn = 0; turn < 2 && window !== solution.estimate.window; turn++) {
    const sweep = sweepOf(plant, rows, estimate);
    if (!sweep) return Infinity;
    estimate = sweep.next;
  }
  return noiseLevel(estimate, rows.series);
}

export interface Fitting {
  readonly series: Series;
  readonly dt: number;
  /** For each state, where the user says that it lies. */
  readonly hidden: readonly (number | undefined)[];
  readonly starts: number;
  readonly seed: number;
}

/** It stops once two starts have found the same best fit. */
function* bestStart(
  equations: Equations,
  fitting: Fitting,
  timeScale: number,
): Work<Settled | undefined> {
  const rows = rowsOf(fitting.series, MOST_VALUES.starts);
  const random = randomStream(fitting.seed, "starts of equations");
  let best: Settled | undefined;
  for (let place = 0; place < fitting.starts; place++) {
    const growing = growWindows(startOf(equations, fitting, { place, random }), rows, timeScale);
    const own = yield* portion(growing, place / fitting.starts, (place + 1) / fitting.starts);
    best ??= own;
    if (!own || !best || own === best) continue;
    const window = Math.max(own.solution.estimate.window, best.solution.estimate.window);
    const ratio = misfitAt(own, window) / misfitAt(best, window);
    if (ratio < 1) best = own;
    if (Math.abs(ratio - 1) < STARTS.agreement) break;
  }
  return best;
}

/** The same as `settle`, but the integrator is chosen again until it suits the values. */
export function* polish(start: Settled, rows: Rows): Work<Settled> {
  const timeScale = timeScaleOf(rows.series);
  let last = start;
  for (let turn = 0; turn < INTEGRATION.turns; turn++) {
    const solution = withIntegrator(last.solution, last.rows, timeScale, last.sweep);
    const [before, now] = [last.solution, solution].map((one) => JSON.stringify(one.integrator));
    if (turn > 0 && before === now) break;
    last = (yield* portion(settle(solution, rows), 1, 1)) ?? last;
  }
  return last;
}

/** Undefined if the equations overflow from every start. */
export function* fitEquations(equations: Equations, fitting: Fitting): Work<Settled | undefined> {
  const { series } = fitting;
  const best = yield* bestStart(equations, fitting, timeScaleOf(series));
  return best && (yield* polish(best, rowsOf(series, MOST_VALUES.final)));
}
