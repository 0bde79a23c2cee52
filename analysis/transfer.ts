// The simplest transfer functions that do what a linearisation does. Orders are tried from 0 up,
// until the two differ, under the training inputs, by much less than the model's own error.

import { bandFrequency } from "../model/assessment.ts";
import type { Model } from "../model/model.ts";
import {
  complex,
  logOf,
  magnitude,
  minus,
  over,
  phasor,
  polynomialWith,
  rootsOf,
  scaled,
  times,
} from "../numerics/frequency/complex.ts";
import { logSpaced } from "../numerics/frequency/spectra.ts";
import {
  fitPoles,
  fitResidues,
  type Rational,
  type ResponsePoint,
} from "../numerics/frequency/vector_fit.ts";
import { type Complex, eigenvalues } from "../numerics/linear/eigen.ts";
import { responseAt } from "./frequency_response.ts";
import {
  actingLags,
  balancedStep,
  gainsOf,
  HeldInputs,
  INTEGRATING,
  type Slopes,
} from "./held_inputs.ts";
import type { Point } from "./tangent.ts";

/** From one input to one output: numerator / denominator, after a delay. */
export interface Transfer {
  /** The coefficients in s, or in z for a discrete one, the highest power first. */
  readonly numerator: number[];
  /** The same. The first is 1. */
  readonly denominator: number[];
  /** The dead time: in the data's unit of time, or in steps for a discrete one. */
  readonly delay: number;
  /** The roots of the numerator. */
  readonly zeros: Complex[];
}

/**
 * What may be left out, as a share of an output's response. At 0.3 of the held-out error, that
 * error would grow by 4%. A weak input's own response is still kept to `ofOwn`.
 */
const LEFT_OUT = { ofError: 0.3, least: 1e-5, most: 0.04, ofOwn: 0.3 };

/** The steady-state gain is the model's, to this share of what may be left out elsewhere. */
const AT_REST = 1e-3;

/** Up to `simple`, a few more steps of dead time may stand for fast modes. */
const ORDERS = { simple: 3, most: 40, extraDelays: 3, mostRelative: 4 };

const GRID = { points: 120, lowestAngle: 1e-3, resonance: [-3, -1, 0, 1, 3] };

/** Frequencies at which an input had no power still count this much, beside its mean power. */
const UNEXCITED = 1e-3;

/** A pole this far below the lowest frequency of the data is an integrator. */
const STILL = 0.02;

/** No pole of a continuous system is at or below 0 in z, and this one dies within a step. */
const FASTEST = 0.01;

/**
 * A zero that moves the response by less than this share of a step is left out in s. It lies over
 * six times beyond the highest frequency that the rows can show.
 */
const LEAST_LEAD = 0.05;

/** Even in their logarithm, and close together about each resonance. */
function anglesFor(poles: readonly Complex[], lowest: number): number[] {
  const resonances = poles.filter(({ im }) => im > 0).map(logOf)
    .filter(({ re, im }) => Math.abs(re) < im / 10).slice(0, ORDERS.most)
    .flatMap(({ re, im }) => GRID.resonance.map((k) => im + (k + 0.1) * (Math.abs(re) + 1e-6)));
  return [...logSpaced(lowest, Math.PI, GRID.points), ...resonances]
    .filter((angle) => angle >= lowest && angle <= Math.PI).sort((a, b) => a - b);
}

/**
 * The share of an input's variance about each angle. Without a spectrum, all octaves count alike.
 */
function sharesOf(angles: readonly number[], power: readonly number[] = []): number[] {
  const isKnown = power.some(Boolean);
  const shares = angles.map((angle, k) => {
    const band = power.findLastIndex((_, b) => 2 * Math.PI * bandFrequency(b - 0.5) >= angle);
    const density = isKnown ? power[band] + UNEXCITED / power.length : 1;
    return density * Math.log((angles[k + 1] ?? angle) / (angles[k - 1] ?? angle));
  });
  const total = shares.reduce((sum, share) => sum + share);
  return shares.map((share) => share / total);
}

const sizeOf = (points: readonly ResponsePoint[]): number =>
  Math.hypot(...points.map(({ value, weight }) => Math.sqrt(weight) * magnitude(value)));

interface Task {
  /** Weighted so that an error of 1 may be left. */
  readonly points: readonly ResponsePoint[];
  /** The same for the steady-state gain, if there is one. */
  readonly atRest?: ResponsePoint;
  /**
   * The data cannot place a pole that is far slower than itself. It is put here: at the model's
   * own, or at 1.
   */
  readonly stillPole?: number;
  /** The dead times to try. The first two are the model's own. */
  readonly delays: readonly number[];
  readonly feedthrough: boolean;
  readonly highestOrder: number;
  readonly isContinuous: boolean;
  /** Whether no mode of the model grows. None of the transfer function's then may. */
  readonly isStable: boolean;
}

interface Reduced extends Rational {
  readonly delay: number;
  /** How many of the numerator's highest powers are 0. */
  readonly missing: number;
}

/** In s · dt, over the residue in z. That holds under inputs that are held between the rows. */
function residueRatio(pole: Complex): Complex {
  return pole.re === 1 && pole.im === 0 ? complex(1) : over(logOf(pole), minus(pole, complex(1)));
}

/** With as few zeros as the tolerance allows. */
function reducedTo(task: Task, order: number, delay: number, hasDirect: boolean): Reduced {
  const points = task.points.map((point) => ({
    ...point,
    value: times(point.value, phasor(point.angle * delay)),
  }));
  const found = fitPoles(points, order, { hasDirect, isStable: task.isStable });
  const fromOne = found.map((pole) => magnitude(minus(pole, complex(1))));
  const poles = found.map((pole, k) =>
    pole.im !== 0
      ? pole
      : task.stillPole && fromOne[k] === Math.min(...fromOne, STILL * points[0].angle)
      ? complex(task.stillPole)
      : task.isContinuous && pole.re < FASTEST
      ? complex(FASTEST / (1 + k))
      : pole
  );
  if (task.atRest) points.push(task.atRest);
  let best = { ...fitResidues(points, poles, { hasDirect }), delay, missing: Number(!hasDirect) };
  // The numerator's highest powers in s are sums of residue · poleᵐ.
  const vanishing: ((pole: Complex) => Complex)[] = [];
  while (task.isContinuous && !hasDirect && best.missing < Math.min(order, ORDERS.mostRelative)) {
    const last = vanishing.at(-1);
    vanishing.push(last ? (pole) => times(last(pole), logOf(pole)) : residueRatio);
    const fewer = fitResidues(points, poles, { hasDirect, vanishing });
    if (!(fewer.error <= 1)) break;
    best = { ...fewer, delay, missing: best.missing + 1 };
  }
  return best;
}

/** The simplest of this order that is within the tolerance, or else the nearest. */
function bestOfOrder(task: Task, order: number): Reduced {
  const { feedthrough, delays } = task;
  const isSimple = order <= ORDERS.simple;
  const tried = [...new Set(isSimple ? delays : delays.slice(0, 2))].flatMap((delay) =>
    (isSimple && (feedthrough || delay > 0) ? [false, true] : [feedthrough])
      .map((hasDirect) => reducedTo(task, order, delay, hasDirect))
  ).sort((a, b) => a.error - b.error);
  return tried.filter(({ error }) => error <= 1).sort((a, b) => b.missing - a.missing)[0] ??
    tried[0];
}

/** Simple orders are tried in turn. Then the order doubles, and the last gap is halved. */
function leastOrder(task: Task): Reduced {
  let failing = -1;
  let best = bestOfOrder(task, 0);
  for (let order = 0; !(best.error <= 1);) {
    if (order >= task.highestOrder) return best;
    failing = order;
    order = Math.min(task.highestOrder, order <= ORDERS.simple ? order + 1 : 2 * order);
    const own = bestOfOrder(task, order);
    if (!(best.error < own.error)) best = own;
  }
  while (best.poles.length - failing > 1) {
    const order = (best.poles.length + failing) >> 1;
    const own = bestOfOrder(task, order);
    if (own.error <= 1) best = own;
    else failing = order;
  }
  return best;
}

const none = (): Transfer => ({ numerator: [0], denominator: [1], delay: 0, zeros: [] });

/** `dt` is given for a continuous one. Roots are found about z = 1, where they crowd. */
function transferOf({ poles, residues, direct, delay, missing }: Reduced, dt?: number): Transfer {
  const near = poles.map((pole) => dt ? logOf(pole) : minus(pole, complex(1)));
  const coefficients = polynomialWith(near).map(({ re }) => direct * re);
  residues.forEach((residue, k) => {
    const own = dt ? times(residue, residueRatio(poles[k])) : residue;
    polynomialWith(near.toSpliced(k, 1)).forEach((entry, m) =>
      coefficients[m + 1] += times(own, entry).re
    );
  });
  const kept = coefficients.slice(missing);
  while (dt && Math.abs(kept[0]) < LEAST_LEAD * Math.abs(kept[1])) kept.shift();
  if (!kept[0]) return none();
  const restored = (root: Complex): Complex =>
    dt ? scaled(root, 1 / dt) : complex(root.re + 1, root.im);
  const zeros = rootsOf(kept).map(restored);
  const leading = kept[0] / (dt ?? 1) ** (coefficients.length - kept.length);
  return {
    numerator: polynomialWith(zeros).map(({ re }) => leading * re),
    denominator: polynomialWith(near.map(restored)).map(({ re }) => re),
    delay: dt ? Number((delay * dt).toPrecision(12)) : delay,
    zeros,
  };
}

/** For each output, one for each input. `map` gave the `slopes`. */
export function transfersOf(map: HeldInputs, slopes: Slopes, isContinuous: boolean): Transfer[][] {
  const { layout: { states, inputs, feedthrough, dt }, assessment } = map.data;
  if (inputs.length === 0) return states.map(() => []);
  const poles = eigenvalues(balancedStep(map, slopes));
  const bands = assessment?.inputPower?.[0].length;
  const angles = anglesFor(
    poles,
    bands ? 2 * Math.PI * bandFrequency(bands) : GRID.lowestAngle,
  );
  const responses = angles.map((angle) => responseAt(slopes, Number(feedthrough), angle));
  const shares = inputs.map((_, k) => sharesOf(angles, assessment?.inputPower?.[k]));
  const acting = actingLags(map, slopes);
  const radius = Math.max(...poles.map(magnitude));
  const gains = radius < 1 - INTEGRATING ? gainsOf(slopes) : undefined;
  const stillPole = !gains ? 1 : 1 - radius < STILL * angles[0] ? radius : undefined;

  return states.map((_, j) => {
    const slopeOf = (k: number): number =>
      Math.round(
        Math.log(magnitude(responses[0][j][k]) / magnitude(responses[1][j][k])) /
          Math.log(angles[1] / angles[0]),
      ) || 0;
    const integrators = Math.min(2, Math.max(0, ...inputs.map((_, k) => slopeOf(k))));
    const weighted = (k: number, factor: (angle: number) => number): ResponsePoint[] =>
      angles.map((angle, at) => ({
        angle,
        value: responses[at][j][k],
        weight: shares[k][at] * (map.inputScales[k] * factor(angle)) ** 2,
      }));
    // An integrator's level would outweigh all else. So its shape is judged by its changes, and its
    // level only as far as the held-out runs went.
    const changes = (angle: number): number => angle ** integrators;
    const level = (angle: number): number =>
      Math.min(1, angle * (assessment?.steps ?? 1) / (2 * Math.PI)) ** integrators;
    const sizes = inputs.map((_, k) => sizeOf(weighted(k, changes)));
    const allowed = Math.max(
      LEFT_OUT.ofError * (assessment?.performance.model.freeRun[j] ?? 0),
      LEFT_OUT.least * map.outputScales[j],
    );
    return sizes.map((size, k) => {
      const whole = Math.hypot(...sizes);
      if (!(size > LEFT_OUT.least * whole)) return none();
      const ofShape = Math.min(LEFT_OUT.most * whole, LEFT_OUT.ofOwn * size);
      const points = weighted(
        k,
        (angle) => Math.hypot(level(angle) / allowed, changes(angle) / ofShape),
      );
      const first = slopes.byInput[k].findIndex(({ state, output }) =>
        output[j] || state.some(Boolean)
      );
      const later = Array.from({ length: 1 + ORDERS.extraDelays }, (_, more) => acting[k] + more);
      const delays = [later[0], first, first - 1, ...later].map((lag) =>
        Math.max(0, lag - Number(feedthrough))
      );
      const weight = points.reduce((sum, point) => sum + point.weight, 0) / AT_REST ** 2;
      const reduced = leastOrder({
        points,
        atRest: gains && { angle: 0, value: complex(gains[j][k]), weight },
        stillPole,
        isStable: radius < 1 + INTEGRATING,
        delays,
        feedthrough,
        highestOrder: Math.min(ORDERS.most, poles.length + slopes.byInput[k].length - first),
        isContinuous,
      });
      return transferOf(reduced, isContinuous ? dt : undefined);
    });
  });
}

/** The continuous ones at a point. Undefined where the model overflows. */
export function transfersAt(model: Model, { state, inputs }: Point): Transfer[][] | undefined {
  const map = new HeldInputs(model);
  map.hold(inputs);
  const slopes = map.slopes(state);
  const isFinite = slopes.byState.state.flat().every(Number.isFinite);
  return isFinite ? transfersOf(map, slopes, true) : undefined;
}
