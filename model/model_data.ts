// A fitted model as plain data, which crosses workers and files unchanged.

import type { Assessment } from "./assessment.ts";
import type { StateBound } from "./bounds.ts";
import type { Layout } from "./layout.ts";
import { type Dynamics, longestLag } from "./state_space/state_space.ts";
import type { Scaling } from "./scaling.ts";

/** A fitted local model and the region that it serves, in scaled units. */
export interface Operator {
  readonly weight: number;
  readonly center: Float64Array;
  readonly covariance: Float64Array;
  /** EM's σ². */
  readonly variance: number;
  readonly parameters: unknown;
  /** s², the variance of its errors on new transitions where its data is dense. */
  readonly errorVariance: number;
  /** The mean leverage of its own transitions. */
  readonly meanLeverage: number;
}

export interface Mixture {
  readonly clusters: readonly Operator[];
  /** The operator of all the data, which the variance gate falls back on. */
  readonly global?: Operator;
  /** `smooth` belongs to a refined model, whose clusters here describe it and do not predict. */
  readonly gate: "geometric" | "variance" | "smooth";
}

/** For each state, the multiples of √v that are its mean error and its 90% bound. */
export interface Calibration {
  readonly error: Float64Array;
  readonly interval: Float64Array;
}

/** How far the training data reaches. */
export interface Extent {
  readonly low: Float64Array;
  readonly high: Float64Array;
  /** For each cluster, the most scaled leverage h that still counts as inside. */
  readonly leverage: Float64Array;
}

/** A setting that was tried on held-out data. */
export interface Candidate {
  /** The number of past rows. */
  readonly delays: number;
  /** The predictor's degree, if it has one. */
  readonly degree?: number;
  /** The number of clusters that EM started with. */
  readonly clusters: number;
  /** The held-out error that decided, in standard deviations of the states. */
  readonly score: number;
  /** Each state's held-out one-step RMSE, in the user's units. */
  readonly oneStep: readonly number[];
  /**
   * Where the data has trajectories: the same for runs of up to `steps`, and the share that
   * diverged.
   */
  readonly freeRun?: {
    readonly errors: readonly number[];
    readonly steps: number;
    readonly diverged: number;
  };
  /** Present if it is a state-space model, which was trained on free-run error. */
  readonly refinement?: {
    /** The length of its state, in rows of the user's states. */
    readonly order: number;
    /** The length of its state in numbers, which the option `order` sets. Older files lack it. */
    readonly size?: number;
    /** For each input, in steps. */
    readonly deadTimes: readonly number[];
    /** The positions of the states that integrate. */
    readonly integrating: readonly number[];
    /** The positions of the states that drift at a constant rate, if any do. */
    readonly drifting?: readonly number[];
    /** In the delay form, which only older files have, the state is past rows. */
    readonly form: "delay" | "hidden";
    /** How strongly its nonlinear terms are drawn to zero. */
    readonly ridge: number;
  };
  /** Whether the model is this one. */
  readonly chosen: boolean;
}

/**
 * The linear model that a mixture fades into: a row of 1 and the scaled regressors for each state.
 */
export type Fallback = Float64Array;

/** Wide data's leading modes. A row is about `means` + `shapes` · amplitudes. */
export interface Modes {
  readonly means: Float64Array;
  /** A row for each state, and a column for each mode. */
  readonly shapes: Float64Array;
  /** Gives the amplitudes of a row's offset from the means. It has a row for each mode. */
  readonly projection: Float64Array;
  /** The RMSE that leaving out the other modes costs each state. */
  readonly remainder: Float64Array;
}

export interface ModelData {
  readonly layout: Layout;
  readonly scaling: Scaling;
  readonly mixture: Mixture;
  readonly calibration: Calibration;
  readonly extent: Extent;
  readonly history: readonly number[];
  readonly candidates: readonly Candidate[];
  /** Absent where there were no trajectories to hold out. */
  readonly assessment?: Assessment;
  readonly refined?: Dynamics;
  /** For a refined model, others that widen its band where they disagree with it. */
  readonly rivals?: readonly Dynamics[];
  readonly fallback?: Fallback;
  readonly bounds?: readonly StateBound[];
  /**
   * If present, the states of everything but `layout`, `candidates`, `assessment` and `bounds` are
   * their amplitudes.
   */
  readonly modes?: Modes;
}

/** The layout of what the operators work on. */
export function coreLayout({ layout, modes }: Pick<ModelData, "layout" | "modes">): Layout {
  if (!modes) return layout;
  const length = modes.shapes.length / layout.states.length;
  return { ...layout, states: Array.from({ length }, (_, k) => `mode ${k + 1}`) };
}

export function operatorsOf({ clusters, global }: Mixture): Operator[] {
  return global ? [...clusters, global] : [...clusters];
}

/** What a forecast cannot start without. */
export interface StartNeeds {
  /** So many rows before the last must have every state, and so must the last. */
  readonly delays: number;
  /** Unless this is set: then the last row needs only one state, and any other may be missing. */
  readonly takesGaps: boolean;
  /** It reads the inputs of so many rows before the last, as far as there are any. */
  readonly inputLag: number;
}

export function startNeeds({ layout: { delays }, refined }: ModelData): StartNeeds {
  return refined?.observer.prior
    ? { delays: 0, takesGaps: true, inputLag: longestLag(refined.space) }
    : { delays, takesGaps: false, inputLag: delays };
}
