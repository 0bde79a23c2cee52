import type { Tap } from "../dynamics.ts";

/** A model's noise, and its first guess of the state: what the filter needs beside the dynamics. */
export interface Observer {
  /** The first guess is `encoder` times: 1, so many rows of states, newest first, and the taps. */
  readonly rows: number;
  readonly taps: readonly Tap[];
  readonly encoder: Float64Array;
  /** The covariance of that guess. */
  readonly covariance: Float64Array;
  /** The covariance of what disturbs a step. */
  readonly disturbance: Float64Array;
  /** The variance of each measurement. */
  readonly noise: Float64Array;
  /**
   * Each measurement's mean and standard deviation, which stand in for one that the guess lacks.
   * With them, the filter starts from any rows. Without them, it needs `delays` + 1 whole rows.
   */
  readonly prior?: { readonly means: Float64Array; readonly deviations: Float64Array };
  /**
   * A measurement that is more than so many standard deviations from what the filter expects shows
   * that the plant was disturbed. The filter then widens the covariance of s just enough to explain
   * it.
   */
  readonly alarm?: number;
  /**
   * For so many of its first rows, the filter corrects s by this fixed gain, a row for each entry.
   */
  readonly fixedGain?: {
    readonly rows: number;
    readonly gain: Float64Array;
    /** If given, only after a first row within this box. That row is then read by this encoder. */
    readonly near?: {
      readonly low: Float64Array;
      readonly high: Float64Array;
      readonly encoder: Float64Array;
    };
  };
  /**
   * For each output, the coefficients of an autoregressive noise that adds to it. The filter's
   * state is then s, followed by the recent values of each noise, newest first.
   */
  readonly colour?: Float64Array;
}
