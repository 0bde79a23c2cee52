// A fitted model as plain data, which crosses workers and files unchanged.

import type { Assessment } from "./assessment.ts";
import type { StateBound } from "./bounds.ts";
import type { Observer } from "./filter/observer.ts";
import type { Extent, Form } from "./kind.ts";
import type { Layout } from "./layout.ts";
import type { FittedPredictor } from "./operators/fitted_predictor.ts";
import type { Scaling } from "./scaling.ts";

/** For each state, a step's mean error and its 90% bound, scaled, at a spread of 1. */
export interface Calibration {
  readonly error: Float64Array;
  readonly interval: Float64Array;
}

/** A setting that was tried on held-out data. */
export interface Candidate {
  /** The number of past rows. */
  readonly delays: number;
  /** The predictor's degree, if it has one. */
  readonly degree?: number;
  /**
   * The clusters that EM started with. For a state-space model, one more than its logistic terms.
   */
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

/** A candidate as a model keeps it. */
export interface ListedCandidate extends Candidate {
  /** The name of its kind of model. */
  readonly kind: string;
  /** Its setting in words. */
  readonly text: string;
}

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

/** An input that showed no effect, with what the training data had of it. */
export interface IdleInput {
  readonly name: string;
  /** Among all the inputs. */
  readonly place: number;
  readonly mean: number;
  readonly deviation: number;
  readonly low: number;
  readonly high: number;
}

/** How a model moves, and how its state is found from measured rows. */
export interface Core<Own extends Form = Form> {
  readonly form: Own;
  /** Without one, the state is the last rows as they were measured, newest first. */
  readonly observer?: Observer;
  /** What updates have added to its step. */
  readonly adjustment?: Float64Array;
}

/**
 * The model as it might have come out from other data. A quantity's variance is the sum over all
 * replicas of `weight` times the square of its distance from the model's. One that has no
 * adjustment is measured from the model without its own. What else it lacks is the model's.
 */
export interface Replica extends Partial<Core> {
  readonly weight: number;
  /**
   * Set for a fit that held out rows. A group counts as one, at its median, and from the mean of
   * all groups.
   */
  readonly group?: number;
  readonly scaling?: Scaling;
}

export interface ModelData<Own extends Form = Form> extends Core<Own> {
  readonly layout: Layout;
  readonly scaling: Scaling;
  readonly extent: Extent;
  readonly calibration: Calibration;
  /** The rows that it takes to fill its memory, if they are more than `layout.delays` + 1. */
  readonly warmUp?: number;
  readonly history: readonly number[];
  readonly candidates: readonly ListedCandidate[];
  /** Set if candidates of different kinds were scored on different runs. */
  readonly isScoredApart?: boolean;
  /** Set if a time limit or an interrupt ended the search. */
  readonly isCutShort?: boolean;
  /** Absent where there were no trajectories to hold out. */
  readonly assessment?: Assessment;
  /** Other models, which widen its band where they disagree with it. */
  readonly rivals?: readonly Core[];
  readonly replicas?: readonly Replica[];
  readonly bounds?: readonly StateBound[];
  /**
   * If present, the states of everything but `layout`, `candidates`, `assessment` and `bounds` are
   * their amplitudes.
   */
  readonly modes?: Modes;
  /** For each state and input: how much of the state's standard deviation the input explains. */
  readonly influence?: readonly (readonly number[])[];
  /**
   * The states, and then the inputs that are not idle, wherever the training data stayed a while.
   */
  readonly dwellings?: readonly (readonly number[])[];
  /** In their order. Nothing else of a stored model knows of them, and all of a loaded one does. */
  readonly idle?: readonly IdleInput[];
  /** In a loaded model with idle inputs, the data without them. */
  readonly stored?: ModelData;
}

/** A model's data, and the code that it may need. */
export interface ModelSource<Own extends Form = Form> {
  readonly data: ModelData<Own>;
  readonly predictor: FittedPredictor;
}

/** The layout of what the dynamics work on. */
export function coreLayout({ layout, modes }: Pick<ModelData, "layout" | "modes">): Layout {
  if (!modes) return layout;
  const length = modes.shapes.length / layout.states.length;
  return { ...layout, states: Array.from({ length }, (_, k) => `mode ${k + 1}`) };
}

/** Whether a model can start from any rows, and skips the values that are missing. */
export function takesGaps({ observer }: Core): boolean {
  return observer?.prior !== undefined;
}
