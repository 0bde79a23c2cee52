import { z } from "zod";
import type { CellLabel } from "../../report/results.ts";
import { checkRollout } from "../../stages/rollout.ts";
import { type SampleOptions, sampleRecipe } from "../../stages/sample.ts";
import { blaming, OptionError, strictMap, under, validate } from "../../support/validate.ts";
import { checkSystem } from "../../systems/check_system.ts";
import { createComponent, type Reference } from "../components.ts";
import { stem } from "./load.ts";
import { resolveMethods, type Variant } from "./methods.ts";
import { findComponent, type Scope, withOptions } from "./references.ts";
import type { Spec } from "./schema.ts";
import { resolveSystem } from "./system_source.ts";

/** One configuration of one system, checked and ready to plan. */
export interface Experiment {
  readonly system: string;
  readonly config: string;
  readonly source: Reference;
  readonly spec: Spec;
  readonly variants: readonly Variant[];
  readonly metrics: Readonly<Record<string, Reference>>;
}

export function labelOf(
  { system, config }: Experiment,
  { method, options, swept }: Variant,
): CellLabel {
  return { system, config, method, options, swept };
}

const BUILT_IN_METRIC = /^(one-step|parameters|clusters-kept|(rollout|diverged)-.*s)$/;

async function resolveMetrics(scope: Scope, spec: Spec): Promise<Experiment["metrics"]> {
  const metrics: [string, Reference][] = [];
  for (const [name, module] of Object.entries(spec.score.metrics)) {
    const path = ["score", "metrics", name];
    if (BUILT_IN_METRIC.test(name)) throw new OptionError(path, "a built-in metric has this name");
    const reference = await findComponent(scope, "metric", module, path);
    if (typeof await createComponent("metric", reference) !== "function") {
      throw new OptionError(path, `expected the default export of ${module} to be a function`);
    }
    metrics.push([name, reference]);
  }
  return Object.fromEntries(metrics);
}

export async function resolveExperiment(
  scope: Scope,
  spec: Spec,
  config: string,
): Promise<Experiment> {
  const { label, reference: source, system } = await resolveSystem(scope, spec.system);
  const { dt, test } = under(["sample"], () => sampleRecipe(system, spec.sample as SampleOptions));
  under(
    ["rollout"],
    () => checkRollout(spec.rollout, { dt, dimension: system.states.length, testStates: test.n }),
  );
  const variants = await resolveMethods(scope, spec, { system, dt });
  return {
    system: label,
    config,
    source,
    spec,
    variants,
    metrics: await resolveMetrics(scope, spec),
  };
}
