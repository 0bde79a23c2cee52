// A cycle's isostable: the eigenfunction whose eigenvalue is the slowest Floquet exponent σ.
//
// A run is followed until it is near the cycle. Its offset from there is the difference from its
// own far future at the same phase. The linearised steps carry that offset on to the phase 0, where
// its part across the cycle, times e^(−σt), is ψ.

import { complex } from "../numerics/frequency/complex.ts";
import { dot, sumOfSquares } from "../numerics/linear/matrix.ts";
import type { Fate } from "./basins.ts";
import type { Flow } from "./flow.ts";
import { Frame } from "./lyapunov.ts";
import type { OwnEigenfunction } from "./own_eigenfunction.ts";

export interface Cycle {
  /** In steps. */
  readonly period: number;
  /** σ, per step. */
  readonly contraction: number;
  /** The steps after which a run that has come near is on the cycle. */
  readonly skipped: number;
  readonly phase: OwnEigenfunction;
  /** One of its states. */
  readonly state: Float64Array;
}

/** The cycle's linearisation holds within so many usual sizes. */
const LINEAR = 2e-3;

/** The steps on each side from which a state between two is interpolated. */
const REACH = 4;

/** By Lagrange's polynomial. */
function stateBetween(states: readonly Float64Array[], time: number): Float64Array {
  const nodes = Array.from({ length: 2 * REACH }, (_, k) => Math.floor(time) + 1 - REACH + k);
  const weights = nodes.map((node) =>
    nodes.reduce(
      (weight, other) => other === node ? weight : weight * (time - other) / (node - other),
      1,
    )
  );
  return states[0].map((_, i) =>
    nodes.reduce((sum, node, k) => sum + weights[k] * states[node][i], 0)
  );
}

/**
 * The first step at which a run is near the cycle, its state there, and its offset in usual sizes.
 */
function approach(
  flow: Flow,
  { period, skipped }: Cycle,
  start: Float64Array,
  arrival: number,
): { step: number; state: Float64Array; offset: Float64Array } {
  const settled = arrival + 2 * skipped + REACH;
  const running = start.slice();
  const states = Array.from({ length: Math.ceil(settled + period) + 2 * REACH }, () => {
    const state = running.slice();
    flow.step(running);
    return state;
  });
  // An angle that goes round gains a whole turn in each period.
  const gained = stateBetween(states, settled + period).map((own, i) => {
    const gain = own - states[settled][i];
    return Math.abs(gain) > 0.5 * flow.scales[i] ? gain : 0;
  });
  const offsetAt = (step: number): Float64Array => {
    const periods = Math.ceil((settled - step) / period);
    return stateBetween(states, step + periods * period)
      .map((own, i) => (states[step][i] - own + periods * gained[i]) / flow.scales[i]);
  };
  let far = -1;
  let near = arrival + skipped;
  while (near - far > 1) {
    const middle = (far + near) >> 1;
    if (sumOfSquares(offsetAt(middle)) < LINEAR * LINEAR) near = middle;
    else far = middle;
  }
  return { step: near, state: states[near], offset: offsetAt(near) };
}

/**
 * Carries an offset for some steps, which need not be whole. Gives its direction across the cycle.
 */
function carried(
  flow: Flow,
  { state: start, offset }: { state: Float64Array; offset?: Float64Array },
  steps: number,
): { direction: Float64Array; logLength: number } {
  const state = start.slice();
  flow.step(state);
  const along = state.map((own, i) => (own - start[i]) / flow.scales[i]);
  const frame = new Frame(flow, 2, offset ? [along, offset] : [along]);
  let logLength = frame.growths[1];
  state.set(start);
  for (let step = 0; step < steps; step++) {
    flow.step(state);
    frame.carry(state);
    logLength += Math.min(1, steps - step) * frame.growths[1];
  }
  return { direction: frame.vectors[1], logLength };
}

/**
 * Where the offset turns about the cycle and does not come back to its side, ψ is only the
 * magnitude.
 */
export function isostableOf(flow: Flow, cycle: Cycle): OwnEigenfunction {
  const { period, contraction, phase } = cycle;
  /** The steps to the first phase 0 that lies at least a period after the step `from`. */
  function stepsToZero(
    start: Float64Array,
    fate: Fate,
    from: number,
  ): number {
    const { re, im } = phase.at(start, fate);
    const turns = Math.atan2(im, re) / (2 * Math.PI) + from / period;
    return (Math.ceil(turns) + 1 - turns) * period;
  }
  const toZero = stepsToZero(cycle.state, { ending: "unsettled", steps: 0, state: cycle.state }, 0);
  const [side, next] = [2, 3].map((periods) =>
    carried(flow, cycle, toZero + periods * period).direction
  );
  const hasSides = dot(side, next) > 0.8;
  const outward = Math.sign(side.find((entry) => Math.abs(entry) > 0.1) ?? 1);
  return {
    rate: complex(contraction),
    at(start, fate) {
      const near = approach(flow, cycle, start, fate.steps);
      const steps = stepsToZero(start, fate, near.step);
      const { direction, logLength } = carried(flow, near, steps);
      const sign = hasSides ? outward * Math.sign(dot(direction, side)) : 1;
      return complex(sign * Math.exp(logLength - contraction * (near.step + steps)));
    },
  };
}
