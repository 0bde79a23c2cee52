import { parentPort, workerData } from "node:worker_threads";
import { degreesOf, edmd } from "../../estimators/predictors/edmd.ts";
import { cw } from "../../estimators/responsibilities/cw.ts";
import { foldJob } from "../../estimators/search/board.ts";
import type { Settings } from "../../estimators/settings.ts";
import { stateSpaceFamily } from "../../estimators/state_space/family.ts";
import { studentJob } from "../../estimators/state_space/student.ts";
import { mixtureFamily } from "../../stages/fitting/mixture_family.ts";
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

interface Input {
  readonly spec?: { readonly settings?: Settings };
}

export function orderFor(name: string, input: Input): Order {
  const { spec } = input;
  if (!spec?.settings) return { name, input };
  const { predictor, responsibility: _, ...settings } = spec.settings;
  return {
    name,
    input: { ...input, spec: { ...spec, settings } },
    degree: degreesOf(predictor)[0].degree,
  };
}

const JOBS: readonly Job<never, unknown>[] = [
  foldJob(mixtureFamily),
  foldJob(stateSpaceFamily),
  studentJob,
];

function fill({ name, input, degree }: Order): Reply {
  try {
    const { spec } = input as Input;
    const settings = degree &&
      { ...spec!.settings, predictor: edmd({ degree }), responsibility: cw() };
    const job = JOBS.find((one) => one.name === name)!;
    return {
      output: complete(
        job.run({ ...input, spec: settings ? { ...spec, settings } : spec } as never),
      ),
    };
  } catch (error) {
    return { error, isInputError: error instanceof InputError };
  }
}

if (workerData?.worker === WORKER_URL) {
  parentPort!.on("message", (order: Order) => parentPort!.postMessage(fill(order)));
}
