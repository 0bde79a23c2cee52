import type { TransitionData } from "../estimators/transitions.ts";
import type { Start } from "../model/forecaster.ts";
import type { Complex } from "../numerics/linear/eigen.ts";
import type { Recording } from "../trajectories/recording.ts";

/** Options of {@link attractors}. */
export interface AttractorOptions {
  /** The values at which inputs are held, by name. Default: their means in the training data. */
  readonly at?: Readonly<Record<string, number | string>>;
  /** Measurements, which give the starts and the residuals. Without them, starts are drawn. */
  readonly data?: Recording | TransitionData;
  /** Is told the share of the starts that have been followed. */
  readonly onProgress?: (share: number) => void;
}

/** A Koopman eigenfunction ψ of the whole model: a time t multiplies it by e^(continuous · t). */
export interface Eigenfunction {
  /** Its eigenvalue, per unit of time. */
  readonly continuous: Complex;
  /**
   * ‖ψ(y) − λ ψ(x)‖ / ‖ψ(x)‖ on measured steps in its basin. A large one marks a false function.
   * Absent without such steps.
   */
  readonly residual?: number;
  /** ψ at a start. It is 0 outside the attractor's basin. */
  at(start: Start): Complex;
}

/** What the model settles into. */
export interface Attractor {
  /** A torus has two frequencies whose ratio is irrational. */
  readonly kind: "equilibrium" | "cycle" | "torus" | "chaos";
  /** The share of the starts that end on it. */
  readonly share: number;
  /** One of its points. */
  readonly state: number[];
  /** A cycle's period, in the data's time. */
  readonly period?: number;
  /**
   * Its Lyapunov exponents per unit of time, largest first, and at most 24. For a cycle they are
   * the real parts of its Floquet exponents.
   */
  readonly exponents: number[];
  /**
   * How many of the first exponents the data can support. Delays and hidden states add the rest.
   */
  readonly supported: number;
  /** The Kaplan–Yorke dimension. */
  readonly dimension: number;
  /** For chaos, the time in which a small error grows by the factor e. */
  readonly lyapunovTime?: number;
  /** Whether it lies outside the data, so that the model may have invented it. */
  readonly outside: boolean;
  /**
   * An equilibrium has those of its slowest eigenvalues, one of each conjugate pair. A cycle has
   * its phase and then its isostable, and a torus its two phases. Chaos has none.
   */
  readonly eigenfunctions: Eigenfunction[];
}

/** A state in which the model stays. */
export interface FixedPoint {
  /** Where it lies. */
  readonly state: number[];
  /** Those of its linearisation, per unit of time, from the largest real part down. */
  readonly eigenvalues: Complex[];
  /** Whether small motions about it do not grow. */
  readonly stable: boolean;
  /** Whether it lies outside the data. */
  readonly outside: boolean;
}

/** What {@link attractors} gives. */
export interface Attractors {
  /** From the largest share down. */
  readonly attractors: Attractor[];
  /** The stable and the unstable ones that Newton's method found in and near the data. */
  readonly equilibria: FixedPoint[];
  /** The inputs as they were held, by name. */
  readonly at: Record<string, number>;
  /** How many starts were followed, how many ran away, and how many did not settle in time. */
  readonly starts: {
    readonly count: number;
    readonly diverged: number;
    readonly unsettled: number;
  };
  /** The index of the attractor that a start ends on, if it ends on one of these. */
  basinOf(start: Start): number | undefined;
}
