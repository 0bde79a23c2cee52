import { z } from "zod";
import { blaming, strictMap, under, validate } from "../../support/validate.ts";
import { checkSystem } from "../../systems/check_system.ts";
import type { System } from "../../systems/system.ts";
import { createComponent, type Reference } from "../components.ts";
import { stem } from "./load.ts";
import { findComponent, type Scope, withOptions } from "./references.ts";
import type { Spec } from "./schema.ts";

/** The system that a spec's `system` key names, checked. */
export async function resolveSystem(
  scope: Scope,
  key: NonNullable<Spec["system"]>,
): Promise<{ label: string; reference: Reference; system: System }> {
  const { name, ...options } = typeof key === "string" ? { name: key } : key;
  const path = typeof key === "string" ? ["system"] : ["system", "name"];
  const reference = withOptions(await findComponent(scope, "system", name, path), options);
  const known = ["name", ...Object.keys(reference.options)].map((
    option,
  ) => [option, z.unknown().optional()]);
  under(["system"], () => validate(strictMap(Object.fromEntries(known)), options));
  return blaming(path, async () => {
    const system = await createComponent("system", reference);
    checkSystem(system);
    return { label: stem(name), reference, system };
  });
}
