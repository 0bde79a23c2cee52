import { randomStream } from "../../numerics/statistics/random.ts";
import { checkRollout } from "../../stages/rollout.ts";
import { type SampleOptions, sampleRecipe } from "../../stages/sample.ts";
import { blaming, OptionError, under, validate } from "../../support/validate.ts";
import { checkSystem } from "../../systems/check_system.ts";
import type { Sampler } from "../../systems/samplers.ts";
import { coarseStepWarnings, trueStep } from "../../systems/step.ts";
import type { System } from "../../systems/system.ts";
import { ownModule } from "../engine/code_hash.ts";
import { createComponent, type Reference } from "../wiring/components.ts";
import type { Origin, RolloutParameters } from "../wiring/sources.ts";
import { stem } from "./load.ts";
import { findComponent, type Scope, withOwnOptions } from "./references.ts";
import { integratorShape, type Spec } from "./schema.ts";

/** Where an experiment's data comes from, with the keys whose defaults depend on that. */
export interface ResolvedSource {
  readonly label: string;
  readonly origin: Origin;
  readonly seeds: readonly number[];
  readonly rollout: RolloutParameters;
  /** What was noticed in reading measurements. */
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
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

const CHECKED_STATES = 200;

function stepWarnings(system: System, dt: number, sampler: Sampler): string[] {
  try {
    const draw = sampler(randomStream(0, "step check"), trueStep(system, dt));
    const states = Array.from({ length: CHECKED_STATES }, draw);
    return coarseStepWarnings(system, { dt, states, remedy: "sample.integrator: dopri" });
  } catch {
    // A system that throws fails its sample stage, where the error is reported with its seed.
    return [];
  }
}

export async function resolveSampling(scope: Scope, spec: Spec): Promise<ResolvedSource> {
  const { label, reference, system } = await resolveSystem(scope, spec.system);
  const { sample: { integrator: named, ...options } = {}, seeds = [1] } = spec;
  const name = under(["sample", "integrator"], () => validate(integratorShape.integrator, named));
  const integrator = name === "dopri"
    ? { name, code: scope.hasher.hash(ownModule("systems/dopri")) }
    : undefined;
  const { dt, test, train } = under(
    ["sample"],
    () => sampleRecipe(system, options as unknown as SampleOptions, integratorShape),
  );
  const rollout = { ...spec.rollout, horizons: spec.rollout.horizons ?? [1, 5] };
  under(
    ["rollout"],
    () => checkRollout(rollout, { dt, dimension: system.states.length, testStates: test.n }),
  );
  const warnings = integrator ? [] : stepWarnings(system, dt, train);
  return {
    label,
    origin: { system: reference, integrator, options },
    seeds,
    rollout,
    notes: [],
    warnings,
  };
}
