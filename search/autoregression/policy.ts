// The tuned numbers of the search among autoregressions. Those that are measured were compared on
// the open chaotic flows.

export const MEMORY = {
  orders: [0, 1, 2, 4, 7, 12, 20, 32],
  /** In the data's time scales, of which a period has about six. 0 stands for plain delays. */
  spans: [0, 1, 2.5, 5, 10],
  /** After so many spans, a memory has forgotten how it was started. */
  settling: 3,
  /** The time scales that a run without inputs is shown first. Measured: 14 was worse. */
  warmUp: 6,
};

/** How often a climb may move. */
export const ROUNDS = { quick: 1, normal: 4, thorough: 8 };

// Here and below, `mostRows`, `mostStates` and `work` bound the time.
export const LONG_LINEAR = {
  mostRows: 12_000,
  mostStates: 132,
  ridges: [1e-14, 1e-8, 1e-5, 1e-3],
  rounds: 2,
};

export const SPARSE = {
  mostRows: 2000,
  mostStates: 24,
  /** Rows × states × regressors × terms² */
  work: 4e8,
  firstRegressors: 6,
  sizes: [{ degree: 3, terms: 12 }, { degree: 5, terms: 30 }, { degree: 8, terms: 75 }],
};

export const KERNELS = {
  mostRows: 10_000,
  mostStates: 40,
  /**
   * Measured on clean single channels: 400 had about half the error of 150. With noise they were
   * level.
   */
  mostCenters: 400,
  /** Rows × centres², for a trial. The model that is saved gets `finalWork` times as much. */
  work: 3e8,
  finalWork: 6,
  firstRegressors: [6, 12],
  widths: [0.15, 0.4, 1, 2.5, 6],
  ridges: [1e-12, 1e-10, 1e-8, 1e-6, 1e-4, 3e-3, 0.1, 2],
  /**
   * With inputs, the linear part is nearly free, so far from its data the model is an ARX model.
   * Measured without inputs: a free one had up to twice the error.
   */
  slopes: { free: 0.3, driven: 30 },
  /** Odd symmetry is tried if every column's mean is within so many standard deviations of 0. */
  mostOddOffset: 2,
};
