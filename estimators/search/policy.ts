// Every tuned number of the search. docs/search.md says how to change one safely.
//
// "Measured" marks a choice that was compared with others on the measured suite and the simulated
// plants. A number without that word has only the reason that stands beside it.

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
   */
  margin: 4,
};

/** What counts as better. A claim that many trials could support by luck needs more proof. */
export const COMPARISON = {
  usual: { standardErrors: 1, sureGain: 0.1 },
  /**
   * For a higher order, nonlinearity or a drift. With less, one step test gave a nonlinear model.
   */
  forLarger: { standardErrors: 2, sureGain: 0.1 },
  /** For an EM mixture over a committee. On clean data it wins by far more. */
  forMixture: { standardErrors: 2, sureGain: 0.3 },
};

/**
 * Measured on 13 records, as the gain over the baseline release: the best trial 1.25, one greedy
 * selection 1.47, a bagged one 1.57. Trimming 20% or 35% differed by 1%, and 10% was 5% worse on
 * the plants. Halving or doubling the candidates or the seats changed the error by 1% at most.
 */
export const COMMITTEE = { candidates: 24, bags: 10, seats: 4, members: 7, trimmed: 0.3 };

/** The scans for dead times and seasons. */
export const LAGS = {
  /** Two years of weeks. */
  longest: 104,
  shortestSeason: 6,
  rows: 1500,
  rowsPerTerm: 10,
  longestHole: 16,
  /** A lag must lower the logarithm of the misfit by `leastGain` + `chance` / rows. */
  leastGain: 0.02,
  chance: 10,
  /** The first lag within this share of the whole gain is taken. */
  nearLeast: 0.1,
  /** The memory of the model that checks a dead time. */
  checkedRows: 5,
  /** A shorter dead time is taken if it costs less held-out log-likelihood than this. */
  tie: 4,
};

/** Linear starts. */
export const SUBSPACE = {
  /**
   * The predictor reads `past` rows, and more for each state. Its forecasts go as far as `future`.
   */
  past: 10,
  pastPerState: 2,
  future: 4,
  futurePerState: 2,
  /** These keep its regression determined, and bound its time. */
  ridge: 1e-8,
  rowsPerWeight: 6,
  mostWeights: 240,
  rows: 4000,
  longestHole: 16,
  /** A larger state gets a tridiagonal A. */
  mostDense: 8,
  leastRate: 1e-3,
};

/** The windows of training. */
export const WINDOWS = {
  warmUp: 20,
  warmUpPerState: 2,
  mostWarmUpShare: 1 / 8,
  oneStepLength: 128,
  /** Measured on ten plants: short windows beside long ones cut the held-out error by a fifth. */
  longHorizon: 128,
  shortHorizon: 32,
  shortShare: 0.4,
  /** A window always runs across a hole of so many rows. */
  bridgedHole: 16,
};

/**
 * The prior's standard deviations at a ridge of 1. Measured on ten plants: a gate of 0.5 with a
 * slope of 0.3 was 40% worse than 2 with 1, which was level with 8 with 3.
 */
export const PRIOR = { linear: 1, direction: 0.5, gate: 6, slope: 2, observer: 3 };

export const TRAINING = {
  /** The most rows that count as one. Measured: 5 and 100 were level. */
  longestCorrelation: 30,
  /**
   * The rows of J for each parameter that JᵀJ is summed from. Measured: 10 took twice the steps.
   */
  gramRows: 50,
  /** A step that lowers the squared error by less than twice this share has stalled. */
  tolerance: 5e-4,
  /** Training may go on for so many times its iterations, while each gains more than this. */
  overtime: { factor: 4, tolerance: 4e-3 },
  /** Measured: 1e-5 and 1e-3 were level, and 0.1 was worse. */
  damping: 1e-4,
  /** Windows grow by at most this factor in a stage. Each early stage gets a share of the work. */
  horizonStep: 8,
  earlyShare: 0.3,
  /**
   * A robust training's least variance, as a share of that of its calmer windows. Measured on a
   * simulated swing: 0.1 left its gentle end 2.5 times worse.
   */
  robustFloor: 0.01,
  /** A large network is trained on fewer rows before it is given fewer iterations. */
  wantedIterations: 12,
  leastIterations: 4,
  leastValuesPerParameter: 8,
  /** What the rest of a fit costs, in multiplications. */
  overhead: 2e7,
};

/** How new terms and states start. */
export const TERMS = {
  /** A plane lies across an output, a column, an input, or a blend. It is then tilted a little. */
  directionOdds: [1, 1, 1, 1],
  blur: 0.1,
  leastSpread: 0.05,
  /** The standard deviation of a · z. Measured: 1 and 2 were level, and 4 was worse. */
  sharpness: 1.4,
  /** The share of terms whose w is their a, which makes a kink. */
  kinkShare: 0.5,
  emIterations: 10,
  /** The least share of its value that a new state forgets in a step. */
  slowestRate: 0.01,
};

/** The linear models that a search tries first. */
export const LINEAR = {
  orders: [1, 2, 3, 4, 6, 8, 12, 16, 24, 32],
  /** An order that brings nothing ends the climb from here on, or once this share is spent. */
  leastTopOrder: 8,
  share: 0.4,
  /** Integrators and drifts join a model of at most this order. */
  mostPlainOrder: 6,
  /** Only so low an order inherits long windows, which are costly. */
  mostSlowOrder: 4,
  /** Measured on eight plants: a subspace start is good already, and a weak ridge overfits it. */
  oneStep: { horizon: 1, ridge: 1000, iterations: 2, rows: 2000 },
  freeRun: { horizon: 64, ridge: 30, iterations: 15, rows: 5000 },
  leastLongerHorizon: 4,
  /** A trial that costs less than this share of the budget gets a second chance. */
  cheapShare: 0.005,
};

/**
 * The nonlinear models. Measured on twelve plants: no order, horizon or ridge is best on most of
 * them, so each is drawn from a wide range, and what does well is drawn more often.
 */
export const EXPLORING = {
  /** So many are proposed at once, whatever the number of threads. */
  batch: 4,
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
  /** A structure within this factor of the best linear one is given terms too. */
  rivalStructure: 2,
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
  horizonFactor: 4,
  ridgeOdds: [1, 2, 1],
  ridgeFactor: 10,
  ridgeRange: { least: 0.03, most: 1000 },
  /** A linear parent is mostly given terms. */
  linearChangeShare: 0.25,
  /** Windows may be so many times the horizon, so that a model can show that it sees further. */
  beyondHorizon: [2, 2, 2, 8],
};

export type TermKind = keyof typeof EXPLORING.kinds;

/** The mixtures that EM is tried with. The limits bound the time. */
export const MIXTURES = {
  clusters: [1, 2, 4, 8, 16, 32, 64],
  rows: 12_000,
  briefRows: 3000,
  iterations: 15,
  rowsPerFeature: 3,
  mostFeatures: { global: 170, mixture: 85, cleanMixture: 170 },
  mostClusters: 16,
  mostSeasonalStates: 4,
  /**
   * Mixtures that gain this much on the best single operator show clean data, and may grow further.
   */
  cleanGain: 1.5,
  /** On clean data, so few clusters cut the first steps' error by this factor at least. */
  fewClusters: 4,
  fewClustersGain: 1.8,
  /** Free runs within this many standard deviations leave nothing to refine. */
  clean: 1e-5,
};

/**
 * The budget is `work` multiplications for 1000 values, and grows as a power of their number. It is
 * set so that a default fit takes about as long as the baseline release's.
 */
export const EFFORT = {
  work: 1e11,
  growth: 0.5,
  mostValues: 100_000,
  /**
   * Measured on 12 records: four searches gave a committee with 8% less error than one. The best of
   * two students gained 4% to 6% on the first, and more of them up to 3% further. With a factor of
   * 0.1, `quick` saved little time and had a fifth more error. With fewer folds it saved a fifth of
   * its time, and had 28% more error. A default fit that could stop after one batch lost up to 28%.
   */
  levels: {
    quick: { factor: 0.2, searches: 1, leastBatches: 1, students: 1 },
    normal: { factor: 1, searches: 1, leastBatches: 2, students: 2 },
    thorough: { factor: 1, searches: 4, leastBatches: 2, students: 4 },
  },
};

/**
 * From a committee to one model. Measured on five plants: 2500 rows cost 4%, and the ridge nothing.
 */
export const DISTILLING = {
  lessonRows: 14_000,
  measuredRows: 30_000,
  leastHorizon: 128,
  terms: 4,
  ridge: 1,
  iterations: 30,
  share: 0.25,
};

/** The noise model. */
export const NOISE = {
  /** It is fitted to `work` / states³ rows, within these bounds, in pieces of so many. */
  work: 4e6,
  leastRows: 500,
  mostRows: 3000,
  pieceRows: 100,
  /** Measured: 30 gained 1% on 12, and 8 lost 1%. */
  iterations: 8,
  /** Each step is held back as if by so many rows, so that no variance collapses at once. */
  priorRows: 1,
  /** Coloured noise has so many states for each output and in all. It must gain this share. */
  colourMemory: 3,
  mostColourStates: 12,
  leastGain: 0.03,
  rowsPerCoefficient: 10,
  colourRidge: 1e-9,
  /**
   * The first guess allows for only this share of the noise, so that an exact start stays exact.
   */
  guessShrinkage: 0.03,
  guessRidge: 1e-6,
  /** Normal noise passes this many standard deviations once in 16,000 rows. */
  alarm: 4,
  /**
   * The network's own start lasts for `rows`, and its box is `margin` standard deviations wider
   * than the episodes' starts. It is judged on rows that it was trained on, so it must gain
   * `leastGains`: within the box, and everywhere.
   */
  opening: {
    rows: 30,
    margin: 0.2,
    warmUps: [3, 8, 20],
    runs: 24,
    steps: 6000,
    leastGains: [0, 0.02, 0.15],
  },
};

/**
 * The trials that widen the band where they disagree with the model. Measured on 22 plants under
 * 1.5 times their training input: the band covered 80% or more in 20 to 22, and in 17 without them.
 */
export const RIVALS = { count: 7, stride: 2 };

/** The linear model that a nonlinear one fades into. */
export const FADING = {
  /**
   * In half-widths of the data. Measured on 22 plants under 1.5, 2 and 3 times their training
   * input: fading half as far out made the errors 1.05, 1.5 and 2 times as large. With no fade at
   * all, two ran away.
   */
  between: { from: 3.2, to: 4.8 },
  ridge: 1e-6,
  /** It stays unstable if it grows so many times within a finite horizon. */
  unstableGrowth: 1.2,
  /** Otherwise it may be this slow. One that is slower, or unstable, is shrunk to the second. */
  slowest: 1 - 1e-5,
  shrunk: 0.99,
};
