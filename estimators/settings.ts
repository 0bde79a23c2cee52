import { z } from "zod";
import { isModel, type Model } from "../model/model.ts";
import { integers } from "../numerics/memory/scratch.ts";
import type { SharedSteps } from "../support/shared_steps.ts";
import {
  nonNegativeNumber,
  openRange,
  OptionError,
  positiveNumber,
  strictMap,
  validate,
  wholeNumber,
  wholeNumberOrAuto,
} from "../support/validate.ts";
import {
  type EquationsFile,
  type EquationsSpec,
  readEquations,
} from "./equations/equations_file.ts";
import { degreesOf, edmd } from "./predictors/edmd.ts";
import type { LocalPredictor } from "./predictors/local_predictor.ts";
import { cw } from "./responsibilities/cw.ts";
import type { Responsibility } from "./responsibilities/responsibility.ts";

/** How to fit. An option that is given overrides the preset. */
export interface FitOptions {
  /** The local model. Default: `edmd()`, which chooses its degree. */
  readonly predictor?: LocalPredictor;
  /** How transitions are shared among clusters. Default: `cw()`. */
  readonly responsibility?: Responsibility;
  /** How many clusters EM starts with; it may prune some. Default: chosen on held-out data. */
  readonly clusters?: number | "auto";
  /** How many past rows join the current one. For recordings only. Default: chosen likewise. */
  readonly delays?: number | "auto";
  /**
   * The length of a state-space model's hidden state. Giving it turns `refine` on. Default: chosen
   * likewise, up to 32.
   */
  readonly order?: number | "auto";
  /** Whether a prediction also uses the input at its own instant. For recordings only. */
  readonly feedthrough?: boolean;
  /**
   * Whether to train on free-run error, which needs trajectories. With `auto`, the better of the
   * two kinds is kept. Default: `auto` under preset `adaptive` if the degree or the cluster count
   * is left open, and otherwise false.
   */
  readonly refine?: boolean | "auto";
  /**
   * How much the search tries. It counts work and not time, so results repeat. Default: `normal`.
   */
  readonly effort?: "quick" | "normal" | "thorough";
  /**
   * The seconds after which the best model so far is wanted. It may take somewhat longer. If the
   * search is cut short, `diagnose` says so, and the model depends on the machine's speed.
   */
  readonly timeLimit?: number;
  /**
   * How many leading modes of the states to model. Default: `auto` for wide data, and else none.
   */
  readonly rank?: number | "auto";
  /**
   * What states cannot pass, by name, as in `{ flow: [0, Infinity] }`. The model's forecasts and
   * bands stay within them. `null` leaves a side open too.
   */
  readonly bounds?: Readonly<Record<string, readonly (number | null)[]>>;
  /**
   * Differential equations whose parameters are fitted in place of a black box: the text of their
   * YAML file, or the same keys as an object.
   */
  readonly equations?: string | EquationsSpec;
  /**
   * Whether terms are added for what the equations miss. With `auto`, the default, they are added
   * if they clearly gain on held-out rows.
   */
  readonly correction?: boolean | "auto";
  /**
   * A model to update. What the data does not contradict is kept. The model itself is not changed.
   */
  readonly from?: Model;
  /** A named set of the options below. `paper` is the published method. Default: `adaptive`. */
  readonly preset?: "adaptive" | "paper";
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
  /** Whether each column is scaled to mean 0 and variance 1 first. */
  readonly standardize?: boolean;
  /** Whether the nearest cluster predicts, or all operators, weighted by their expected errors. */
  readonly gate?: "geometric" | "variance";
  /**
   * A cluster is pruned unless it holds this many transitions for each feature of its predictor.
   */
  readonly pointsPerFeature?: number;
  /** Seeds all that a fit draws at random. Default: 1. */
  readonly seed?: number;
  /** A starting partition in place of k-means: a cluster number, from 0, for each transition. */
  readonly labels?: ArrayLike<number>;
  /** Called often with the share of the fit that is done, from 0 to 1. */
  readonly onProgress?: (share: number) => void;
  /** Stops the fit, which then throws the signal's reason. */
  readonly signal?: AbortSignal;
}

type Optional =
  | "labels"
  | "onProgress"
  | "signal"
  | "timeLimit"
  | "delays"
  | "order"
  | "feedthrough"
  | "rank"
  | "bounds"
  | "equations"
  | "correction"
  | "from";

/** The options, checked, with the preset filled in. */
export type Request =
  & Required<Omit<FitOptions, Optional | "preset">>
  & Pick<FitOptions, Exclude<Optional, "equations">>
  & { readonly equations?: EquationsFile; readonly shared?: SharedSteps };

/** The settings of one fit, with nothing left to choose. */
export type Settings = Omit<Request, Optional | "clusters" | "refine" | "effort"> & {
  readonly clusters: number;
  readonly labels?: Int32Array;
};

const PRESETS = {
  adaptive: {
    refine: "auto",
    iterations: 50,
    restarts: 1,
    tolerance: 1e-4,
    psi0: 0.01,
    varianceFloor: 1e-28,
    standardize: true,
    gate: "variance",
    pointsPerFeature: 2,
  },
  paper: {
    refine: false,
    iterations: 100,
    restarts: 2,
    tolerance: 1e-4,
    psi0: 1,
    varianceFloor: 1e-6,
    standardize: false,
    gate: "geometric",
    pointsPerFeature: 0,
  },
} as const;

const MAX_DELAYS = 500;

/** The kernels hold a matrix of this size squared at a fixed address. */
export const MAX_ORDER = 48;
const MAX_RESTARTS = 10_000;

const switchOrAuto = z.union([z.boolean(), z.literal("auto")], 'true, false or "auto"');

/** The options that are plain values, which a pipeline can set too. */
export const plainOptions = {
  clusters: wholeNumberOrAuto(1, 10_000).optional(),
  delays: wholeNumberOrAuto(0, MAX_DELAYS).optional(),
  order: wholeNumberOrAuto(1, MAX_ORDER).optional(),
  feedthrough: z.boolean().optional(),
  refine: switchOrAuto.optional(),
  equations: z.union(
    [z.string(), z.record(z.string(), z.unknown())],
    "equations, with keys such as parameters and derivatives",
  ).optional(),
  correction: switchOrAuto.optional(),
  effort: z.enum(["quick", "normal", "thorough"]).optional(),
  rank: wholeNumberOrAuto(1, 1000).optional(),
  bounds: z.record(z.string(), openRange, "a map such as { flow: [0, null] }").optional(),
  preset: z.enum(["adaptive", "paper"]).optional(),
  iterations: wholeNumber(0).optional(),
  restarts: wholeNumber(1, MAX_RESTARTS).optional(),
  tolerance: nonNegativeNumber.optional(),
  psi0: positiveNumber.optional(),
  varianceFloor: positiveNumber.optional(),
  standardize: z.boolean().optional(),
  gate: z.enum(["geometric", "variance"]).optional(),
  pointsPerFeature: nonNegativeNumber.optional(),
};

/** An object with a name and the given methods. */
function named<T>(methods: string[], expected: string): z.ZodType<T> {
  return z.custom<T>((value) => {
    const object = value as Record<string, unknown> | null;
    return typeof value === "object" && typeof object?.name === "string" &&
      methods.every((method) => typeof object[method] === "function");
  }, expected);
}

export const componentOptions = {
  predictor: named<LocalPredictor>(
    ["fit", "predict", "parameterCount"],
    "a predictor such as edmd(), with name, fit, predict and parameterCount",
  ).optional(),
  responsibility: named<Responsibility>([], "a responsibility such as cw(), with a name")
    .optional(),
};

const schema = strictMap({
  ...plainOptions,
  ...componentOptions,
  timeLimit: positiveNumber.optional(),
  seed: z.int("a whole number").optional(),
  from: z.custom<Model>(isModel, "a model that fit or loadModel returned").optional(),
  labels: z.custom<ArrayLike<number>>(
    (value) => Array.isArray(value) || ArrayBuffer.isView(value),
    "a list of cluster numbers",
  ).optional(),
  onProgress: z.custom<(share: number) => void>(
    (value) => typeof value === "function",
    "a function",
  ).optional(),
  signal: z.custom<AbortSignal>((value) => value instanceof AbortSignal, "an AbortSignal")
    .optional(),
});

/** Equations, or an old model, already say what the model is like. */
function checkShape(options: FitOptions): void {
  const { equations, from, correction, predictor, preset } = options;
  if (correction !== undefined && equations === undefined) {
    throw new OptionError(["correction"], "only equations are corrected, and none are given");
  }
  if (equations === undefined && !from) return;
  const shaping = {
    ...options,
    equations: from && equations,
    degree: predictor && degreesOf(predictor).length === 1 || undefined,
    preset: preset === "paper" || undefined,
  };
  const keys = [
    "equations",
    "degree",
    "clusters",
    "delays",
    "order",
    "rank",
    "refine",
    "preset",
    "labels",
  ] as const;
  const key = keys.find((one) => (shaping[one] ?? "auto") !== "auto");
  if (!key) return;
  throw new OptionError(
    [key],
    `${
      from ? "an update keeps the old model's form" : "the equations give the model its form"
    }, so leave this out`,
  );
}

export function resolveOptions(options: FitOptions): Request {
  const { preset = "adaptive", equations, ...given } = validate(schema, options);
  checkShape(options);
  const defined = Object.fromEntries(
    Object.entries(given).filter(([, value]) => value !== undefined),
  );
  const request: Request = {
    predictor: edmd(),
    responsibility: cw(),
    clusters: "auto",
    effort: "normal",
    seed: 1,
    ...PRESETS[preset],
    ...defined,
    ...equations !== undefined && { equations: readEquations(options.equations!, "equations") },
  };
  if (typeof request.order === "number") {
    if (given.refine !== false) return { ...request, refine: true };
    throw new OptionError(
      ["order"],
      "only a state-space model has a hidden state, and refine is off",
    );
  }
  const isOpen = (request.clusters === "auto" && !request.labels) ||
    degreesOf(request.predictor).length > 1;
  return isOpen || "refine" in defined ? request : { ...request, refine: false };
}

/** The settings of one fit, without what only the caller's thread can use. */
export function settingsOf(
  request: Request,
  choice: Pick<Settings, "clusters" | "labels">,
): Settings {
  const { onProgress: _progress, signal: _signal, ...settings } = request;
  return { ...settings, labels: undefined, ...choice };
}

/**
 * Checks the cluster count and the labels against the number of transitions. Labels fix the count.
 */
export function startingPartition(
  { labels, clusters }: Request,
  count: number,
): { clusters: number | "auto"; labels?: Int32Array } {
  if (clusters !== "auto" && clusters > count) {
    throw new OptionError(
      ["clusters"],
      `${clusters} clusters need at least as many transitions, found ${count}`,
    );
  }
  if (!labels) return { clusters };
  if (labels.length !== count) {
    throw new OptionError(
      ["labels"],
      `expected one for each of ${count} transitions, found ${labels.length}`,
    );
  }
  const limit = clusters === "auto" ? count : clusters;
  const checked = integers(count);
  for (let i = 0; i < count; i++) {
    const label = checked[i] = labels[i];
    if (Number.isInteger(label) && label >= 0 && label < limit) continue;
    throw new OptionError(
      ["labels", i],
      `expected a whole number from 0 to ${limit - 1}, found ${label}`,
    );
  }
  return { clusters: new Set(checked).size, labels: checked };
}
