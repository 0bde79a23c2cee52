// The referee's tuned numbers. search/policy.ts says what "measured" means.

/** Which rows are held out, and the free runs on them. */
export const SPLITS = {
  /** Fewer transitions cannot be split, and get the simplest setting. */
  leastRows: 10,
  /** Folds cost time in proportion to their number, and a long record needs few. */
  bySize: [
    { most: 2000, folds: 5, blocks: 1, isSingle: false },
    { most: 10_000, folds: 3, blocks: 2, isSingle: false },
    { most: Infinity, folds: 5, blocks: 10, isSingle: true },
  ],
  /**
   * The rows that a run is shown beyond a model's delays, and their most as a share of an episode.
   */
  warmUp: 30,
  mostWarmUpShare: 1 / 6,
  /**
   * The steps of a run and of all runs, and how often a row may be scored. These bound the time.
   */
  usualRun: 256,
  steps: 12_000,
  mostOverlap: 6,
  /**
   * Many brief runs join them, or a horizon of a few steps would be judged on a few dozen errors.
   */
  briefRun: 8,
  briefRuns: 150,
  /** The steps of a long run before its block and within it, and of all of a split's long runs. */
  longRuns: {
    driven: { lead: 8192, scored: 8192, steps: 50_000 },
    free: { lead: 0, scored: 1024, steps: 4000 },
  },
};

/** From errors to a score. Errors are in standard deviations. */
export const SCORING = {
  /** Smaller errors are rounding, and all equally good. */
  exact: 1e-12,
  /**
   * No state's error counts as less than this share of the others', or an exact one would decide.
   */
  stateFloor: 0.03,
  /** Without inputs, the runs of a group are scored in so many lots. */
  lots: 8,
  /** A forecast this far off has lost track. The mean is off by 1. */
  astray: 0.9,
  /**
   * Two unrelated stretches of one record differ by √2. A forecast that is further off is wrong.
   */
  unrelated: 1.5,
  /** A model within this factor of the best helps to set the horizon. */
  contending: 1.15,
  /**
   * The horizon is this many times shorter than their reach, where an unstable model still leads.
   * Measured on chaotic flows, which are scored in lots: 4 favoured models that only extrapolate,
   * and 1 was level with 2.
   */
  margin: { driven: 4, free: 2 },
};

/** What counts as better. A claim that many trials could support by luck needs more proof. */
export const COMPARISON = {
  usual: { standardErrors: 1, sureGain: 0.1 },
  /**
   * For a higher order, nonlinearity or a drift. With less, one step test gave a nonlinear model.
   */
  forLarger: { standardErrors: 2, sureGain: 0.1 },
  /**
   * For an autoregression over a state-space model. Its trials use their whole warm-up, where the
   * other's get their filter only when they are saved. On noisy ring-downs that was worth 9%.
   */
  forAutoregression: { standardErrors: 2, sureGain: 0.15, leastGain: 0.15 },
  /** For a model without a noise model over one with. On clean data it wins by far more. */
  forFarBetter: { standardErrors: 2, sureGain: 0.3 },
};
