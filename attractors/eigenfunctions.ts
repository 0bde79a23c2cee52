// The principal Koopman eigenfunctions of an attractor, by Laplace and Fourier averages along a run
// (Mauroy and Mezić, 2012; Mauroy, Mezić and Moehlis, 2013). Everything here is per step.

import {
  complex,
  logOf,
  magnitude,
  minus,
  over,
  scaled,
  times,
} from "../numerics/frequency/complex.ts";
import type { Complex, Eigentriple } from "../numerics/linear/eigen.ts";
import { dot } from "../numerics/linear/matrix.ts";
import type { Fate } from "./basins.ts";
import type { Limit, Rhythm } from "./classify.ts";
import { NEUTRAL, type Rest } from "./fixed_points.ts";
import type { Flow } from "./flow.ts";
import { fourierSum, windowed } from "./frequencies.ts";
import { isostableOf } from "./isostable.ts";
import type { OwnEigenfunction } from "./own_eigenfunction.ts";

export function exponential({ re, im }: Complex, steps: number): Complex {
  return scaled(complex(Math.cos(im * steps), Math.sin(im * steps)), Math.exp(re * steps));
}

/** An equilibrium's linearisation holds within so many usual sizes. */
const LINEAR = 1e-4;

const MOST_STEPS = 20_000;
const MOST_OF_A_REST = 3;

/**
 * ψ = lim λ⁻ᵗ w·(sₜ − s*), with the left eigenvector w. As sₜ₊₁ − sₜ has the part (λ − 1) of that,
 * it needs no s*, which differs by whole turns from run to run.
 */
function laplaceAverage(flow: Flow, { value, left, right }: Eigentriple): OwnEigenfunction {
  const rate = logOf(value);
  const change = minus(value, complex(1));
  const length = Math.hypot(...right.map(magnitude));
  const rows = (["re", "im"] as const).map((key) =>
    left.map((entry, i) => length * entry[key] / flow.scales[i])
  );
  return {
    rate,
    at(start, fate) {
      // A run that came to rest while it was followed has only rounding left to show.
      const isUsable = magnitude(exponential(rate, fate.steps)) > LINEAR;
      const state = (isUsable ? fate.state : start).slice();
      let steps = isUsable ? fate.steps + 1 : 1;
      for (
        const last = steps + MOST_STEPS;
        flow.step(state) > LINEAR * magnitude(change) && steps < last;
      ) steps++;
      const before = state.slice();
      flow.step(state);
      const [re, im] = rows.map((row) => dot(row, state.map((own, i) => own - before[i])));
      return times(over(complex(re, im), change), exponential(rate, -steps));
    },
  };
}

/** The average converges only for an eigenvalue that outlasts the square of the slowest. */
function ofRest(flow: Flow, { triples }: Rest): OwnEigenfunction[] {
  const decaying = triples.filter(({ value }) => value.im >= 0 && magnitude(value) < 1 - NEUTRAL);
  return decaying.filter(({ value }) => magnitude(value) > magnitude(decaying[0].value) ** 1.5)
    .slice(0, MOST_OF_A_REST).map((triple) => laplaceAverage(flow, triple));
}

/**
 * The periods that a phase is averaged over. A torus's second frequency leaks into a short window.
 */
const PERIODS = { cycle: 3, torus: 60 };

/** A run is on its attractor after its distance has shrunk by so many more e-foldings. */
const SETTLING = 6;

/** e^(iθ), where θ is 0 at the peak of the rhythm's column. */
function fourierAverage(
  flow: Flow,
  { frequency, column }: Rhythm,
  { skipped, steps }: { skipped: number; steps: number },
): OwnEigenfunction {
  const rate = complex(0, frequency);
  // A cycle's isostable asks for the same phase again.
  const known = new WeakMap<Fate, Complex>();
  return {
    rate,
    at(_start, fate) {
      if (known.has(fate)) return known.get(fate)!;
      const state = fate.state.slice();
      for (let step = 0; step < skipped; step++) flow.step(state);
      const sum = fourierSum(windowed(flow.run(state, steps), column), frequency);
      known.set(
        fate,
        times(scaled(sum, 1 / magnitude(sum)), exponential(rate, -fate.steps - skipped)),
      );
      return known.get(fate)!;
    },
  };
}

export function eigenfunctionsOf(flow: Flow, limit: Limit): OwnEigenfunction[] {
  if (limit.kind === "equilibrium") return ofRest(flow, limit.rest);
  if (limit.kind === "chaos") return [];
  const { kind, rhythms, exponents } = limit;
  const period = 2 * Math.PI / Math.min(...rhythms.map(({ frequency }) => frequency));
  // A map's cycle, of a whole number of steps, has no exponent 0 along itself.
  const isCurve = Math.abs(exponents[0]) < 0.1 * Math.abs(exponents[rhythms.length] ?? 0);
  const contraction = exponents[isCurve ? rhythms.length : 0] ?? -Infinity;
  const skipped = Math.min(MOST_STEPS, Math.ceil(SETTLING / Math.abs(contraction)));
  const steps = Math.min(MOST_STEPS, Math.max(64, Math.round(PERIODS[kind] * period)));
  const phases = rhythms.map((rhythm) => fourierAverage(flow, rhythm, { skipped, steps }));
  return kind === "cycle" && isCurve
    ? [
      ...phases,
      isostableOf(flow, { period, contraction, skipped, phase: phases[0], state: limit.states[0] }),
    ]
    : phases;
}
