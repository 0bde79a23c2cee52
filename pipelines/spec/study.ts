import { pathToFileURL } from "node:url";
import type { Table } from "../../report/study/results.ts";
import { InputError } from "../../support/input_error.ts";
import { suggest } from "../../support/suggest.ts";
import { OptionError, validate } from "../../support/validate.ts";
import { CodeHasher } from "../engine/code_hash.ts";
import { type Experiment, resolveExperiment } from "./experiment.ts";
import { assignmentLayer, type Layer, located, sublayer } from "./layer.ts";
import { loadStacks, pipelineUrl, stem } from "./load.ts";
import { mergeLayers } from "./merge.ts";
import type { Variant } from "./methods.ts";
import { type Pair, resolvePairs } from "./pairs.ts";
import { type Spec, specSchema } from "./schema.ts";
import { type IncludedPipeline, resolveTables } from "./tables.ts";

/** Which pipeline to read, and what the command line changes about it. */
export interface StudyRequest {
  /** A built-in's name or a file's path. */
  readonly pipeline: string;
  /** The folder that relative paths on the command line start from. */
  readonly directory: string;
  readonly set?: readonly string[];
  readonly seeds?: readonly number[];
  readonly configs?: readonly string[];
  readonly methods?: readonly string[];
}

export interface PairedExperiment extends Experiment {
  readonly pairs: readonly Pair[];
}

/** A pipeline, read and checked. */
export interface Study {
  readonly name: string;
  readonly title: string;
  /** One for each included pipeline, or the pipeline's own. */
  readonly specs: readonly Spec[];
  readonly experiments: readonly PairedExperiment[];
  readonly tables: readonly Table<Variant>[];
  readonly hasher: CodeHasher;
}

const BASELINE = "baseline";

function readSpec(layers: readonly Layer[]): Spec {
  const spec = validate(specSchema, mergeLayers(layers));
  const { seeds = [] } = spec;
  const seen = new Set<number>();
  const repeat = seeds.findIndex((seed, i) => seen.add(seed).size <= i);
  if (repeat >= 0) {
    throw new OptionError(
      ["seeds", repeat],
      `expected distinct seeds, found ${seeds[repeat]} twice`,
    );
  }
  if (Object.hasOwn(spec.configs, BASELINE)) {
    throw new OptionError(
      ["configs", BASELINE],
      "the pipeline itself is the baseline; choose another name",
    );
  }
  return spec;
}

async function resolveStack(
  stack: Layer[],
  spec: Spec,
  hasher: CodeHasher,
): Promise<PairedExperiment[]> {
  const experiments: Experiment[] = [];
  for (const config of [BASELINE, ...Object.keys(spec.configs)]) {
    const layers = [...stack, ...stack.flatMap((layer) => sublayer(layer, ["configs", config]))];
    experiments.push(
      await located(layers, () => resolveExperiment({ layers, hasher }, readSpec(layers), config)),
    );
  }
  // Comparisons of an inherited method that this spec removes are dropped with it.
  const declared = stack.flatMap((layer) => sublayer(layer, ["fit", "methods"])).flatMap((
    { tree },
  ) => Object.keys(tree));
  const running = experiments.flatMap(({ variants }) => variants.map(({ method }) => method));
  const methods = [...new Set([...declared, ...running])];
  return located(
    stack,
    () =>
      experiments.map((experiment) => ({
        ...experiment,
        pairs: resolvePairs(experiment, methods),
      })),
  );
}

/** A test for the names that a flag selects, all of which must exist. */
function selection(
  flag: string,
  chosen: readonly string[] | undefined,
  names: string[],
): (name: string) => boolean {
  const unknown = chosen?.find((name) => !names.includes(name));
  if (unknown !== undefined) {
    throw new InputError(`${flag}: found "${unknown}"; ${suggest(unknown, [...new Set(names)])}`);
  }
  return (name) => chosen?.includes(name) ?? true;
}

function select(all: PairedExperiment[], request: StudyRequest): PairedExperiment[] {
  const hasConfig = selection("--configs", request.configs, all.map(({ config }) => config));
  const experiments = all.filter(({ config }) => hasConfig(config));
  const methods = experiments.flatMap(({ variants }) => variants.map(({ method }) => method));
  const hasMethod = selection("--methods", request.methods, methods);
  return experiments.map((experiment) => ({
    ...experiment,
    variants: experiment.variants.filter(({ method }) => hasMethod(method)),
    pairs: experiment.pairs.filter((pair) => pair.every(({ method }) => hasMethod(method))),
  }));
}

/** Planning takes about a kilobyte for each. */
const MAX_FITS = 200_000;

function checkSize(experiments: readonly PairedExperiment[]): void {
  const fits = experiments.reduce(
    (sum, { variants, seeds }) => sum + variants.length * seeds.length,
    0,
  );
  if (fits <= MAX_FITS) return;
  throw new InputError(
    `this pipeline has ${fits} fits, its variants times its seeds, and the limit is ${MAX_FITS}. Sweep less, or run it in parts with --seeds, --methods or --configs`,
  );
}

export async function readStudy(request: StudyRequest): Promise<Study> {
  const base = pathToFileURL(`${request.directory}/`);
  const hasher = new CodeHasher();
  const assignments = [...request.set ?? [], ...request.seeds ? [`seeds=[${request.seeds}]`] : []];
  const flags = assignments.map((assignment) => assignmentLayer(assignment, base));
  const parts: IncludedPipeline[] = [];
  const experiments: PairedExperiment[] = [];
  const stacks = await loadStacks(pipelineUrl(request.pipeline, base));
  for (const files of stacks) {
    const stack = [...files, ...flags];
    const spec = await located(stack, () => readSpec(stack));
    const added = await resolveStack(stack, spec, hasher);
    if (experiments.some(({ system }) => system === added[0].system)) {
      await located(stack, () => {
        throw new OptionError(
          ["include"],
          `two of these run the system "${added[0].system}"; make them configs of one`,
        );
      });
    }
    parts.push({ layers: stack, spec, experiments: added });
    experiments.push(...added);
  }
  const selected = select(experiments, request);
  checkSize(selected);
  const name = stem(request.pipeline);
  // A title describes one file, so it is not inherited.
  const title = mergeLayers([stacks[0].at(-1)!, ...flags]).title as string | undefined;
  return {
    name,
    title: title ?? name,
    specs: parts.map(({ spec }) => spec),
    experiments: selected,
    tables: await resolveTables(parts),
    hasher,
  };
}
