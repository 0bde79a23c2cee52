import { parentPort, workerData } from "node:worker_threads";
import { unrefinedJob } from "../../estimators/em/unrefined_fit.ts";
import { degreesOf, edmd } from "../../estimators/predictors/edmd.ts";
import { linearJob, trainingJob, tuningJob } from "../../estimators/refinement/search/jobs.ts";
import { cw } from "../../estimators/responsibilities/cw.ts";
import { foldJob } from "../../estimators/selection/validation.ts";
import type { Settings } from "../../estimators/settings.ts";
import { InputError } from "../../support/input_error.ts";
import type { Job } from "../../support/pool.ts";
import { complete } from "../../support/work.ts";

/** Importing this, not naming the file, puts the worker in the module graph that gets packaged. */
export const WORKER_URL: string = import.meta.url;

export interface Order {
  readonly name: string;
  readonly input: object;
  /**
   * Functions cannot cross threads. The command always fits `edmd` under `cw`, so this stands for
   * both.
   */
  readonly degree?: number;
}

export type Reply = { readonly output: unknown } | {
  readonly error: unknown;
  readonly isInputError: boolean;
};

export function orderFor(name: string, input: { settings?: Settings }): Order {
  if (!input.settings) return { name, input };
  const { predictor, responsibility: _, ...settings } = input.settings;
  return { name, input: { ...input, settings }, degree: degreesOf(predictor)[0].degree };
}

const JOBS: readonly Job<never, unknown>[] = [
  foldJob,
  unrefinedJob,
  linearJob,
  trainingJob,
  tuningJob,
];

function fill({ name, input, degree }: Order): Reply {
  try {
    const settings = degree &&
      {
        ...(input as { settings: object }).settings,
        predictor: edmd({ degree }),
        responsibility: cw(),
      };
    return {
      output: complete(JOBS.find((job) => job.name === name)!.run({ ...input, settings } as never)),
    };
  } catch (error) {
    return { error, isInputError: error instanceof InputError };
  }
}

if (workerData?.worker === WORKER_URL) {
  parentPort!.on("message", (order: Order) => parentPort!.postMessage(fill(order)));
}
