import { checkRollout } from "../../stages/rollout.ts";
import { type SampleOptions, sampleRecipe } from "../../stages/sample.ts";
import { blaming, OptionError, under } from "../../support/validate.ts";
import { checkSystem } from "../../systems/check_system.ts";
import type { System } from "../../systems/system.ts";
import { createComponent, type Reference } from "../wiring/components.ts";
import type { Origin, RolloutParameters } from "../wiring/sources.ts";
import { stem } from "./load.ts";
import { findComponent, type Scope, withOwnOptions } from "./references.ts";
import type { Spec } from "./schema.ts";

/** Where an experiment's data comes from, with the keys whose defaults depend on that. */
export interface ResolvedSource {
  readonly label: string;
  readonly origin: Origin;
  readonly seeds: readonly number[];
  readonly rollout: RolloutParameters;
  /** What was noticed in reading measurements. */
  readonly notes: readonly string[];
}

/** The system that a spec's `system` key names, checked. */
export async function resolveSystem(
  scope: Scope,
  key: Spec["system"],
): Promise<{ label: string; reference: Reference; system: System }> {
  if (key === undefined) {
    throw new OptionError(
      ["system"],
      "expected a system's name, a module's path, or a data key; found nothing",
    );
  }
  const { name, ...options } = typeof key === "string" ? { name: key } : key;
  const path = typeof key === "string" ? ["system"] : ["system", "name"];
  const reference = withOwnOptions(await findComponent(scope, "system", name, path), options, [
    "system",
  ]);
  return blaming(path, async () => {
    const system = await createComponent("system", reference);
    checkSystem(system);
    return { label: stem(name), reference, system };
  });
}

export async function resolveSampling(scope: Scope, spec: Spec): Promise<ResolvedSource> {
  const { label, reference, system } = await resolveSystem(scope, spec.system);
  const { sample: options = {}, seeds = [1] } = spec;
  const { dt, test } = under(["sample"], () => sampleRecipe(system, options as SampleOptions));
  const rollout = { ...spec.rollout, horizons: spec.rollout.horizons ?? [1, 5] };
  under(
    ["rollout"],
    () => checkRollout(rollout, { dt, dimension: system.states.length, testStates: test.n }),
  );
  return { label, origin: { system: reference, options }, seeds, rollout, notes: [] };
}
