// Writes the JSON Schema of a pipeline, for editors, from the definitions that check one.

import { z } from "zod";
import { plainOptions } from "../estimators/settings.ts";
import { BUILT_IN_PIPELINES } from "../pipelines/spec/built_in.ts";
import { foldsShape, integratorShape, specSchema } from "../pipelines/spec/schema.ts";
import { builtIn, builtInNames, type Kind } from "../pipelines/wiring/components.ts";
import { sampleShape } from "../stages/sample.ts";
import { samplerShapes } from "../systems/samplers.ts";
import { writeGenerated } from "./generated.ts";

type Json = { [key: string]: unknown };

const DESCRIPTIONS: Record<string, string> = {
  version: "The format of this file.",
  title: "The heading of the report.",
  extends: "Pipelines or files whose keys this one starts from.",
  include: "Pipelines to run side by side. This file's keys apply to each.",
  seeds: "One trial for each. With data, the numbers of the held-out blocks.",
  system: "A built-in system, or a module's path.",
  data: "Files of measurements, in place of a system.",
  sample: "How training and test states are drawn.",
  groups: "Named lists of variants, for methods and tables to use.",
  fit: "The methods, and options that all of them share. A list sweeps.",
  methods: "Each method's options, by its name.",
  variants: "Combinations of options to run, or a group's name.",
  rollout: "The horizons and starts of free runs.",
  control: "A closed loop on the true system, for each model to control.",
  score: "Metrics of your own, as modules.",
  aggregate: "Paired comparisons, and tables.",
  configs: "Variations on this pipeline, which is itself `baseline`.",
};

/**
 * Any file may be the base of another, so no key is required, and null removes an inherited one.
 */
function overlay(schema: Json): Json {
  const { required: _, properties, additionalProperties: others, anyOf, ...rest } = schema as
    & Json
    & { properties?: Record<string, Json>; anyOf?: Json[] };
  const removable = (value: Json, key: string = ""): Json => ({
    description: DESCRIPTIONS[key],
    anyOf: [overlay(value), { type: "null" }],
  });
  return {
    ...rest,
    anyOf: anyOf?.map(overlay),
    properties: properties &&
      Object.fromEntries(
        Object.entries(properties).map(([key, value]) => [key, removable(value, key)]),
      ),
    additionalProperties: typeof others === "object" && Object.keys(others!).length > 0
      ? removable(others as Json)
      : others,
  };
}

const nameOrPath = (names: readonly string[]): z.ZodType =>
  z.union([z.enum(names as [string]), z.string().regex(/[./\\]/)]);
const component = (kind: Kind): z.ZodType => nameOrPath(builtInNames(kind));
const mapShape = (shape: z.ZodRawShape, change: (value: z.ZodType) => z.ZodType): z.ZodRawShape =>
  Object.fromEntries(
    Object.entries(shape).map(([key, value]) => [key, change(value as z.ZodType)]),
  );

const predictorOptions = builtInNames("predictor").flatMap((name) =>
  Object.entries(builtIn("predictor", name)!.defaults ?? {})
)
  .map((
    [key, value],
  ) => [
    key,
    typeof value === "number" ? z.number() : z.union([z.int(), z.literal(value as string)]),
  ]);
const options = mapShape(
  {
    predictor: component("predictor"),
    responsibility: component("responsibility"),
    ...Object.fromEntries(predictorOptions),
    ...plainOptions,
  },
  (value) => z.union([value, z.array(value)]).optional(),
);
// These stay open, since a user's module brings options of its own.
const variants = z.array(z.looseObject(options)).meta({ id: "variants" });
const method = z.looseObject({ ...options, variants: z.union([z.string(), variants]) });

const shapes = samplerShapes({ states: ["x"], field: () => [0] });
const sampler = {
  sampler: z.enum(Object.keys(shapes)),
  ...Object.assign({}, ...Object.values(shapes)),
  n: sampleShape.n,
};
const system = z.union([component("system"), z.looseObject({ name: component("system") })]);
const sample = z.strictObject({
  ...sampler,
  ...sampleShape,
  ...integratorShape,
  ...foldsShape,
  test: z.strictObject(sampler),
});
const experiment = {
  ...specSchema.pick({ data: true, rollout: true, control: true, score: true }).shape,
  system,
  sample,
  groups: z.record(z.string(), variants),
  fit: z.looseObject({ ...options, methods: z.record(z.string(), method) }),
};
const parent = nameOrPath(BUILT_IN_PIPELINES);
const pipeline = specSchema.extend({
  ...experiment,
  extends: z.union([parent, z.array(parent)]),
  include: z.array(parent),
  configs: z.record(z.string(), z.strictObject(experiment)),
});

const { definitions, ...schema } = z.toJSONSchema(pipeline, {
  target: "draft-7",
  io: "input",
  unrepresentable: "any",
  override({ jsonSchema }) {
    // How many numbers a state has depends on the system.
    if (jsonSchema.maxItems === 1) [jsonSchema.minItems, jsonSchema.maxItems] = [1, undefined];
    if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
    delete jsonSchema.default;
  },
}) as Json;
const document = { title: "A cw-edmd pipeline", ...overlay(schema), definitions };
writeGenerated(
  new URL("../pipelines/pipeline.schema.json", import.meta.url),
  `${JSON.stringify(document)}\n`,
);
