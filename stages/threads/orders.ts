// The parts of a search that are sent to other threads, and how a thread does them.

import { degreesOf, edmd } from "../../estimators/predictors/edmd.ts";
import { cw } from "../../estimators/responsibilities/cw.ts";
import { foldJob } from "../../estimators/search/board.ts";
import type { Settings } from "../../estimators/settings.ts";
import { stateSpaceFamily } from "../../estimators/state_space/family.ts";
import { studentJob } from "../../estimators/state_space/student.ts";
import { InputError } from "../../support/input_error.ts";
import type { Job } from "../../support/pool.ts";
import { complete } from "../../support/work.ts";
import { mixtureFamily } from "../fitting/mixture_family.ts";

export interface Order {
  readonly name: string;
  readonly input: object;
  /**
   * Functions cannot cross threads. Threads always fit `edmd` under `cw`, so this stands for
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

export function fill({ name, input, degree }: Order): Reply {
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
