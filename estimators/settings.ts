import { z } from "zod";
import {
  nonNegativeNumber,
  OptionError,
  positiveNumber,
  strictMap,
  validate,
  wholeNumber,
} from "../support/validate.ts";
import type { LocalPredictor } from "./local_predictor.ts";
import { edmd } from "./predictors/edmd.ts";
import { cw } from "./responsibilities/cw.ts";
import type { Responsibility } from "./responsibility.ts";

/** How to fit. An option that is given overrides the preset. */
export interface FitOptions {
  /** The local model. Default: `edmd()`. */
  readonly predictor?: LocalPredictor;
  /** How transitions are shared among clusters. Default: `cw()`. */
  readonly responsibility?: Responsibility;
  /** How many clusters EM starts with. It may prune some. */
  readonly clusters?: number;
  /** A named set of the options below. `paper` is the published method. */
  readonly preset?: "paper";
  /** Seeds the starting partitions. Default: 1. */
  readonly seed?: number;
  /** The most EM iterations. With 0, the starting partition is final. */
  readonly iterations?: number;
  /** How many starting partitions to try. The most likely result is kept. */
  readonly restarts?: number;
  /** EM stops when the total log-likelihood changes by less. With 0, it never stops early. */
  readonly tolerance?: number;
  /** The scale ψ₀ of the prior on each cluster's covariance. */
  readonly psi0?: number;
  /** The least residual variance σ² of a cluster. Errors below its root do not steer EM. */
  readonly varianceFloor?: number;
  /** A starting partition in place of k-means: a cluster number, from 0, for each transition. */
  readonly labels?: ArrayLike<number>;
}

export type Settings = Required<Omit<FitOptions, "labels" | "preset">> & Pick<FitOptions, "labels">;

const PRESETS = {
  paper: { iterations: 100, restarts: 2, tolerance: 1e-4, psi0: 1, varianceFloor: 1e-6 },
} as const;

/** The options that are plain values, which a pipeline can set too. */
export const plainOptions = {
  clusters: wholeNumber(1, 10_000).optional(),
  preset: z.enum(["paper"]).optional(),
  iterations: wholeNumber(0).optional(),
  restarts: wholeNumber(1).optional(),
  tolerance: nonNegativeNumber.optional(),
  psi0: positiveNumber.optional(),
  varianceFloor: positiveNumber.optional(),
};

function hasMethods(value: unknown, methods: string[]): boolean {
  const object = value as Record<string, unknown> | undefined;
  return typeof value === "object" && typeof object?.name === "string" &&
    methods.every((method) => typeof object[method] === "function");
}

const schema = strictMap({
  ...plainOptions,
  predictor: z.custom<LocalPredictor>(
    (value) => hasMethods(value, ["fit", "predict", "parameterCount"]),
    "a predictor such as edmd(), with name, fit, predict and parameterCount",
  ).optional(),
  responsibility: z.custom<Responsibility>(
    (value) => hasMethods(value, []),
    "a responsibility such as cw(), with a name",
  ).optional(),
  seed: z.int("a whole number").optional(),
  labels: z.custom<ArrayLike<number>>(
    (value) => Array.isArray(value) || ArrayBuffer.isView(value),
    "a list of cluster numbers",
  ).optional(),
});

/** How many clusters the labels span. */
function checkLabels(labels: ArrayLike<number>, count: number, clusters: number = count): number {
  if (labels.length !== count) {
    throw new OptionError(
      ["labels"],
      `expected one for each of ${count} transitions, found ${labels.length}`,
    );
  }
  let span = 1;
  for (let i = 0; i < count; i++) {
    if (!Number.isInteger(labels[i]) || labels[i] < 0 || labels[i] >= clusters) {
      throw new OptionError(
        ["labels", i],
        `expected a whole number from 0 to ${clusters - 1}, found ${labels[i]}`,
      );
    }
    span = Math.max(span, labels[i] + 1);
  }
  return span;
}

/** Checks the options for `count` transitions, and fills in the preset. */
export function resolveSettings(options: FitOptions, count: number): Settings {
  const { preset = "paper", ...given } = validate(schema, options);
  const clusters = given.labels
    ? checkLabels(given.labels, count, given.clusters)
    : given.clusters ?? 1;
  if (clusters > count) {
    throw new OptionError(
      ["clusters"],
      `${clusters} clusters need at least as many transitions, found ${count}`,
    );
  }
  const defined = Object.fromEntries(
    Object.entries(given).filter(([, value]) => value !== undefined),
  );
  return {
    predictor: edmd(),
    responsibility: cw(),
    seed: 1,
    ...PRESETS[preset],
    ...defined,
    clusters,
  };
}
