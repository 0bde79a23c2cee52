import { canonical } from "../../support/canonical.ts";
import { suggest } from "../../support/suggest.ts";
import { OptionError } from "../../support/validate.ts";
import type { Experiment } from "./experiment.ts";
import type { Variant } from "./methods.ts";
import type { CompareSpec } from "./schema.ts";

/** A variant and the baseline that it is tested against. */
export type Pair = readonly [Variant, Variant];

function partners(
  variant: Variant,
  { against, match }: CompareSpec,
  all: readonly Variant[],
): Variant[] {
  return all.filter(({ method, options }) =>
    method === against &&
    match.every((key) => canonical(options[key]) === canonical(variant.options[key]))
  );
}

/** Where a spec compares nothing: each method against `edmd` of its degree, or the only `edmd`. */
function defaultPairs(variants: readonly Variant[]): Pair[] {
  return variants.filter(({ method }) => method !== "edmd").flatMap((variant) => {
    const found = [["degree"], []]
      .map((match) =>
        partners(variant, { method: variant.method, against: "edmd", match }, variants)
      )
      .find((candidates) => candidates.length === 1);
    return found ? [[variant, found[0]] as const] : [];
  });
}

/** `methods` names every method of the pipeline, since a configuration may add or remove some. */
export function resolvePairs({ spec, variants }: Experiment, methods: readonly string[]): Pair[] {
  if (!spec.aggregate.compare) return defaultPairs(variants);
  return spec.aggregate.compare.flatMap((comparison, i) => {
    const path = ["aggregate", "compare", i];
    for (const key of ["method", "against"] as const) {
      if (methods.includes(comparison[key])) continue;
      throw new OptionError(
        [...path, key],
        `found "${comparison[key]}"; ${suggest(comparison[key], methods)}`,
      );
    }
    const compared = variants.filter(({ method }) => method === comparison.method);
    const options = [...new Set(compared.flatMap(({ options }) => Object.keys(options)))];
    comparison.match.forEach((key, k) => {
      if (options.includes(key) || compared.length === 0) return;
      throw new OptionError(
        [...path, "match", k],
        `${comparison.method} has no option "${key}"; ${suggest(key, options)}`,
      );
    });
    return compared.flatMap((variant) => {
      const found = partners(variant, comparison, variants);
      if (found.length < 2) return found.map((baseline) => [variant, baseline] as const);
      const open = found[0].swept.filter((key) => !comparison.match.includes(key));
      const lacking = open.filter((key) => !options.includes(key));
      const remedy = lacking.length > 0
        ? `${comparison.method} has no ${
          lacking.join(" or ")
        } to choose one by. Add a method with a single variant under fit.methods, and name that in against`
        : `add ${open.join(", ")} to match`;
      throw new OptionError(
        [...path, "match"],
        `${found.length} variants of ${comparison.against} fit; ${remedy}`,
      );
    });
  });
}
