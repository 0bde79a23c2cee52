// The frequencies of a run that repeats, in radians per step.

import { complex, magnitude } from "../numerics/frequency/complex.ts";
import { powerSpectrum } from "../numerics/frequency/fft.ts";
import type { Complex } from "../numerics/linear/eigen.ts";
import { quantile } from "../numerics/statistics/descriptive.ts";
import type { Trace } from "./flow.ts";
import { hann } from "./lyapunov.ts";

/** A column less its mean, under the window. */
export function windowed({ values, width, length }: Trace, column: number): Float64Array {
  const weights = Float64Array.from({ length }, (_, step) => hann(step, length));
  const mean = weights.reduce(
    (sum, weight, step) => sum + weight * values[step * width + column],
    0,
  );
  return weights.map((weight, step) => weight * (values[step * width + column] - mean));
}

/** Σ signal(t) e^(−iωt) */
export function fourierSum(signal: Float64Array, frequency: number): Complex {
  const [cosine, sine] = [Math.cos(frequency), -Math.sin(frequency)];
  let re = 0;
  let im = 0;
  for (let step = signal.length - 1; step >= 0; step--) {
    const turned = re * cosine - im * sine + signal[step];
    im = re * sine + im * cosine;
    re = turned;
  }
  return complex(re, im);
}

/** The columns that are searched for frequencies. */
const MOST_COLUMNS = 6;

/** A window must hold so many periods. */
const LEAST_PERIODS = 6;

/** Two peaks are told apart from so many bins on. */
const PEAK_WIDTH = 4;

const MOST_HARMONICS = 40;

export class Spectrum {
  readonly signals: Float64Array[];
  readonly #bin: number;
  readonly #powers: Float64Array;

  constructor(trace: Trace) {
    this.signals = Array.from(
      { length: Math.min(trace.width, MOST_COLUMNS) },
      (_, j) => windowed(trace, j),
    );
    const transforms = this.signals.map(powerSpectrum);
    this.#powers = transforms[0].map((_, k) => transforms.reduce((sum, own) => sum + own[k], 0));
    this.#bin = Math.PI / (this.#powers.length - 1);
  }

  #powerAt(frequency: number): number {
    return this.signals.reduce(
      (sum, signal) => sum + magnitude(fourierSum(signal, frequency)) ** 2,
      0,
    );
  }

  /** By bisection on the slope of the power. */
  #peakNear(frequency: number): number {
    let peak = frequency;
    for (let step = this.#bin / 2; step > 1e-7 * this.#bin; step /= 2) {
      const [below, above] = [-1, 1].map((side) => this.#powerAt(peak + side * this.#bin / 4));
      peak += step * Math.sign(above - below);
    }
    return Math.min(peak, Math.PI);
  }

  /**
   * The strongest, or the strongest that is no harmonic of `known`. Undefined if it is too slow to
   * tell.
   */
  strongest(known?: number): number | undefined {
    const harmonics = Array.from(
      { length: known ? MOST_HARMONICS : 0 },
      (_, k) => Math.acos(Math.cos(k * known!)),
    );
    let best = 0;
    this.#powers.forEach((power, k) => {
      const isNew = harmonics.every((own) =>
        Math.abs(own - k * this.#bin) > PEAK_WIDTH * this.#bin
      );
      if (isNew && (best === 0 || power > this.#powers[best])) best = k;
    });
    const periods = best * this.#bin * this.signals[0].length / (2 * Math.PI);
    return periods >= LEAST_PERIODS ? this.#peakNear(best * this.#bin) : undefined;
  }

  /** The first column that shows a frequency about as well as any. */
  columnFor(frequency: number): number {
    const sizes = this.signals.map((signal) => magnitude(fourierSum(signal, frequency)));
    return sizes.findIndex((size) => size >= Math.max(...sizes) / 2);
  }
}

/** Neighbours in phase may differ by this share of the run's spread, in nine cases of ten. */
const ON_A_CURVE = 0.02;

/** Whether the trace is a function of the phase at this frequency. */
function repeatsAt({ values, width, length }: Trace, frequency: number, spread: number): boolean {
  const phases = Float64Array.from({ length }, (_, step) => (frequency * step) % (2 * Math.PI));
  const order = Int32Array.from(phases.keys()).sort((a, b) => phases[a] - phases[b]);
  const gaps = Float64Array.from(order.subarray(1), (step, k) => {
    let squares = 0;
    for (let j = 0; j < width; j++) {
      squares += (values[step * width + j] - values[order[k] * width + j]) ** 2;
    }
    return Math.sqrt(squares);
  });
  return quantile(gaps, 0.9) <= ON_A_CURVE * spread;
}

/**
 * The strongest frequency of a cycle may be up to this harmonic, as after its period has doubled.
 */
const HIGHEST_HARMONIC = 8;

/** The frequency of a trace that repeats, given its strongest. */
export function fundamentalOf(trace: Trace, strongest: number, spread: number): number | undefined {
  return Array.from({ length: HIGHEST_HARMONIC }, (_, k) => strongest / (k + 1))
    .filter((frequency) => frequency * trace.length >= 2 * Math.PI * LEAST_PERIODS)
    .find((frequency) => repeatsAt(trace, frequency, spread));
}
