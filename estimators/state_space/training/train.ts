import type { Dictionary } from "../../../model/operators/dictionary.ts";
import { concatenate } from "../../../numerics/linear/matrix.ts";
import { minimize } from "../../../numerics/optimize/levenberg_marquardt.ts";
import type { Work } from "../../../support/work.ts";
import { TRAINING } from "../../search/policy.ts";
import { arraysOf, isLinear, type Network, outputCount, withValues } from "../network.ts";
import { Posterior, workPerRow } from "./posterior.ts";
import { priorOf, sizeOf } from "./prior.ts";
import { stabilised } from "./stability.ts";
import type { Window } from "./windows.ts";

export interface TrainingOptions {
  readonly ridge: number;
  /** It takes more only while it still gains quickly. */
  readonly iterations: number;
  /** The multiplications that it may take, which can cut the iterations to a few. */
  readonly allowance: number;
  /** Whether each window counts by its own error, so that a few wild ones do not decide. */
  readonly isRobust?: boolean;
  /** Whether a linear network is made stable, and kept so. */
  readonly isStable?: boolean;
  readonly dictionary?: Dictionary;
}

export interface Trained {
  readonly network: Network;
  /** The multiplications that it took. */
  readonly work: number;
}

/** The rows that leave time for enough iterations, but never too few for the network's size. */
export function affordableRows(
  network: Network,
  { iterations, allowance }: TrainingOptions,
): number {
  const size = sizeOf(network);
  return Math.max(
    TRAINING.leastValuesPerParameter * size / outputCount(network),
    allowance / Math.min(iterations, TRAINING.wantedIterations) / workPerRow(network, size),
  );
}

export function* train(
  given: Network,
  windows: readonly Window[],
  { ridge, iterations, allowance, isStable, ...options }: TrainingOptions,
): Work<Trained> {
  const held = (one: Network): Network => isStable && isLinear(one) ? stabilised(one) : one;
  const network = held(given);
  if (windows.length === 0) return { network, work: 0 };
  const start = concatenate(arraysOf(network)).slice();
  const posterior = new Posterior(network, windows, priorOf(network, ridge), { ...options, start });
  try {
    const descent = yield* minimize(posterior, start, {
      iterations: Math.min(
        TRAINING.overtime.factor * iterations,
        Math.max(TRAINING.leastIterations, Math.floor(allowance / posterior.work)),
      ),
      tolerance: (iteration) =>
        posterior.evidence * (iteration > iterations - 2 ? TRAINING.overtime : TRAINING).tolerance,
      damping: TRAINING.damping,
    });
    return {
      network: held(withValues(network, descent.point)),
      work: (descent.iterations + 1) * posterior.work,
    };
  } finally {
    posterior.simulation.lanes.release();
  }
}
