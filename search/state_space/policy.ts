// The tuned numbers of the search among state-space models. search/policy.ts says what "measured"
// means.

/** The factors by which a trial's horizon and ridge may differ from its parent's. */
export const STEPS = { horizon: 4, ridge: 10 };

/** The linear models that a search tries first. */
export const LINEAR = {
  orders: [1, 2, 3, 4, 6, 8, 12, 16, 24, 32],
  /** An order that brings nothing ends the climb from here on, or once this share is spent. */
  leastTopOrder: 8,
  share: 0.4,
  /** The most of the budget that the first trial, and any other, may need for its fewest steps. */
  leastWorkShare: { first: 0.02, most: 0.25 },
  /** Integrators and drifts join a model of at most this order. */
  mostPlainOrder: 6,
  /**
   * Only so low an order is trained on runs as long as its parent's. Measured: where all were, with
   * a tenth of the ridge, the best linear model had 3% less error, but the saved model had 6%
   * more.
   */
  mostSlowOrder: 4,
  /** Measured on eight plants: a subspace start is good already, and a weak ridge overfits it. */
  oneStep: { horizon: 1, ridge: 1000, iterations: 2, rows: 2000 },
  freeRun: { horizon: 64, ridge: 30, iterations: 15, rows: 5000 },
  /** Each further training has longer runs and less ridge, by one of the `STEPS`. */
  lengthening: { leastHorizon: 16, leastRidge: 1 },
  /** A trial that costs less than this share of the depth gets a second chance. */
  cheapShare: 0.005,
};

/** Integrators or drifts within this factor of the best linear trial are tried further. */
export const RIVAL_STRUCTURE = 2;

/**
 * The nonlinear models. Measured on twelve plants: no order, horizon or ridge is best on most of
 * them, so each is drawn from a wide range, and what does well is drawn more often. Seven fixed
 * recipes and four fixed changes were level on the suite, but missed an unstable reactor's pole in
 * four records of ten.
 */
export const EXPLORING = {
  /** So many are proposed at once, whatever the number of threads. */
  batch: 4,
  /** If a linear trial still leads after so many batches, the search ends. */
  provingBatches: 3,
  /** The most that one trial may cost, as a share of the search's depth. */
  trialShare: { linear: 0.012, nonlinear: 0.07 },
  training: { iterations: 22, rows: 12_000 },
  /** Measured: without terms in the readout, a curved sensor's error was up to twice as large. */
  kinds: {
    dynamics: { odds: 2, degree: 1, ofOutputs: 0 },
    both: { odds: 5, degree: 1, ofOutputs: 0.4 },
    outputs: { odds: 1, degree: 1, ofOutputs: 1 },
    quadratic: { odds: 1, degree: 2, ofOutputs: 0 },
    cubic: { odds: 1, degree: 3, ofOutputs: 0 },
  },
  /**
   * Every seed tries these first, which makes seeds agree more. Measured at `quick` on 13 records
   * and 27 plants: leaving out one made the committee's error up to 12% larger. The last two wait
   * for a second batch, since leaving both out made it 1% smaller and 5% larger.
   */
  openings: [
    { order: 2, kind: "both", ridge: 1, horizon: 16, isRobust: true },
    // On a simulated chaotic flow and a limit cycle, a cubic diverges if it starts on long windows.
    { order: 2, kind: "cubic", ridge: 1, horizon: 4 },
    { order: 6, kind: "both", ridge: 1, horizon: 32 },
    { order: 2, kind: "cubic", ridge: 1, horizon: 64 },
    { order: 3, kind: "dynamics", ridge: 3, horizon: 1024 },
  ] as const,
  /** The share of proposals that start from a linear model, as the budget is spent. */
  freshShare: { first: 0.7, last: 0.1 },
  /**
   * A parent is half as likely as one so many places higher, by its score times sizeᵖ. Measured on
   * 16 records: a greedier search, by rank alone and with fewer kinds of draw, had the same
   * held-out error and 12% more on the tests.
   */
  halfRank: 2,
  linearHalfRank: 6,
  sizePenalty: 0.06,
  /** It is also half as likely once this share of the budget has gone into it. */
  patience: 0.1,
  /** A growth adds one of these counts, and `firstTerms` or a share of the terms that are there. */
  termCounts: [2, 3, 4],
  firstTerms: 2,
  growth: 0.15,
  /** What a fresh proposal draws from, and the share of draws that copy a good trial instead. */
  horizons: [1, 16, 64, 256, 1024],
  ridges: [0.3, 1, 1, 3, 10, 100],
  imitatingShare: 0.5,
  inputShare: 0.8,
  clusteredShare: 0.2,
  /** Measured: robust training cut the pendulums' error to a quarter, and was level elsewhere. */
  robustShare: 0.3,
  /**
   * A change grows or not, gains 0, 1 or 2 states, and steps its horizon and ridge down, not or up.
   */
  growingShare: 0.5,
  stateOdds: [3, 1, 1],
  horizonOdds: [1, 3, 2],
  ridgeOdds: [1, 2, 1],
  ridgeRange: { least: 0.03, most: 1000 },
  /** A linear parent is mostly given terms. */
  linearChangeShare: 0.25,
  /** Windows may be so many times the horizon, so that a model can show that it sees further. */
  beyondHorizon: [2, 2, 2, 8],
};

export type TermKind = keyof typeof EXPLORING.kinds;

/** The budget is `work` multiplications for 1000 values, and grows as a power of their number. */
export const EFFORT = {
  work: 1e11,
  growth: 0.5,
  mostValues: 100_000,
  /**
   * Measured on the suite: a factor of 0.6 cost 5%. A second student gained 4%, and more of them up
   * to 3% further. With a factor of 0.1, `quick` saved little time and had a fifth more error. With
   * fewer folds it saved a fifth of its time, and had 28% more error.
   */
  levels: {
    quick: { factor: 0.2, leastBatches: 1, students: 1 },
    normal: { factor: 1, leastBatches: 2, students: 2 },
    thorough: { factor: 3, leastBatches: 2, students: 4 },
  },
};

/** From a committee to one model. */
export const DISTILLING = {
  /**
   * Measured: with 14,000, the suite had 4% more error, since the measured rows had little say. But
   * the plants had 9% less under a larger input. 3000 was level on the suite, and worse on the
   * plants.
   */
  teacherRows: 6000,
  measuredRows: 30_000,
  leastHorizon: 128,
  /** Measured: 3% more error without them. Twice the `share` gained nothing. */
  terms: 4,
  ridge: 1,
  iterations: 30,
  share: 0.25,
};
