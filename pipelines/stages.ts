// The five stages as a pipeline runs them: from a task's plain parameters and inputs to plain data.

import type { ModelData } from "../estimators/mixture.ts";
import { createModel, type Model } from "../estimators/model.ts";
import { fitModelData } from "../stages/fit.ts";
import { type Horizon, rollout, type RolloutOptions } from "../stages/rollout.ts";
import { type Sample, sample, type SampleOptions } from "../stages/sample.ts";
import { score, type Scores } from "../stages/score.ts";
import { describe } from "../support/describe.ts";
import type { System } from "../systems/system.ts";
import { type Context, createComponent, type Options, type Reference } from "./components.ts";
import type { StageName, Task } from "./graph.ts";

export interface StageParameters {
  sample: { source: Reference; options: Options; seed: number };
  fit: { predictor: Reference; responsibility: Reference; settings: Options; seed: number };
  rollout: Pick<RolloutOptions, "horizons" | "starts">;
  score: { metrics: Readonly<Record<string, Reference>> };
  /** The inputs are a method's scores by seed, and then a baseline's if it is `paired`. */
  aggregate: { paired: boolean };
}

/** Gives a task's artifact, from the cache or by computing it. */
export type Load = <Artifact>(task: Task) => Promise<Artifact>;

interface Stage<Parameters> {
  /** The module, from the project's root, whose code counts in the stage's keys. */
  readonly source: string;
  run(task: Task<Parameters>, load: Load): Promise<unknown>;
}

export function systemOf(sampleTask: Task): Promise<System> {
  return createComponent("system", (sampleTask.parameters as StageParameters["sample"]).source);
}

async function contextOf(sampleTask: Task, load: Load): Promise<Context> {
  return { system: await systemOf(sampleTask), dt: (await load<Sample>(sampleTask)).dt };
}

export async function modelOf(fitTask: Task, load: Load): Promise<Model> {
  const { predictor } = fitTask.parameters as StageParameters["fit"];
  const context = await contextOf(fitTask.inputs[0], load);
  return createModel(
    await load<ModelData>(fitTask),
    await createComponent("predictor", predictor, context),
  );
}

export const STAGES: { [Name in StageName]: Stage<StageParameters[Name]> } = {
  sample: {
    source: "stages/sample",
    async run(task) {
      const { options, seed } = task.parameters;
      return sample(await systemOf(task), { ...options as SampleOptions, seed });
    },
  },

  fit: {
    source: "stages/fit",
    async run(
      { parameters: { predictor, responsibility, settings, seed }, inputs: [sampled] },
      load,
    ) {
      const context = await contextOf(sampled, load);
      return fitModelData((await load<Sample>(sampled)).train, {
        ...settings,
        seed,
        predictor: await createComponent("predictor", predictor, context),
        responsibility: await createComponent("responsibility", responsibility, context),
      });
    },
  },

  rollout: {
    source: "stages/rollout",
    async run({ parameters, inputs: [sampled, fitted] }, load) {
      const truth = { system: await systemOf(sampled), sample: await load<Sample>(sampled) };
      return rollout(await modelOf(fitted, load), { ...parameters, ...truth });
    },
  },

  score: {
    source: "stages/score",
    async run({ parameters, inputs: [sampled, fitted, rolledOut] }, load) {
      const inputs = {
        sample: await load<Sample>(sampled),
        horizons: await load<Horizon[]>(rolledOut),
      };
      const model = await modelOf(fitted, load),
        scores = new Map(Object.entries(score(model, inputs)));
      for (const name of Object.keys(parameters.metrics).sort()) {
        const metric = await createComponent("metric", parameters.metrics[name]);
        const value = metric(model, inputs);
        if (typeof value !== "number" || Number.isNaN(value)) {
          throw new Error(`metric "${name}": expected a number, found ${describe(value)}`);
        }
        scores.set(name, value);
      }
      return Object.fromEntries(scores);
    },
  },

  aggregate: {
    source: "stages/aggregate",
    async run({ parameters: { paired }, inputs }, load) {
      // The statistics libraries take longer to load than a cached run takes in all.
      const { aggregate } = await import("../stages/aggregate.ts");
      const scores = await Promise.all(inputs.map((input) => load<Scores>(input)));
      const against = paired ? scores.splice(scores.length / 2) : undefined;
      return aggregate(scores, { against });
    },
  },
};
