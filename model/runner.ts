/** Consecutive rows in the user's units, flat. NaN marks a state that was not measured. */
export interface Signals {
  readonly states: Float64Array;
  readonly inputs: Float64Array;
}

/** Moves one kind of model along some signals. It checks nothing, and allocates little. */
export interface Runner {
  /**
   * All that `step` reads and changes. It may be saved and put back, or moved to find derivatives.
   */
  readonly state: Float64Array;
  /** Takes its state from the rows `from` to `now`, of which it needs the last `delays` + 1. */
  start(signals: Signals, from: number, now: number): void;
  /** Takes the step that leaves row `now`, and writes the states. Angles are not wrapped. */
  step(inputs: Float64Array, now: number, out: Float64Array): void;
  /** Like `step`, and then takes the measurement of the row that it reached into account. */
  follow(signals: Signals, now: number, out: Float64Array): void;
  /** The state as the operators see it, after `start`. The array is reused. */
  coordinates(): Float64Array;
  /** Whether the last step started outside the training data. */
  isOutside(): boolean;
  /** The cluster in charge of the last step. */
  nearest(): number;
  /** The last step's mean absolute error or 90% interval, for each state. */
  spread(kind: "error" | "interval"): number[];
  /** After `follow`, a filter's own standard deviations. They are larger after a start or a gap. */
  doubt?(): number[];
}

/** The part of a {@link Runner} that forecasts. */
export type Forecasting = Pick<Runner, "start" | "step" | "follow">;
