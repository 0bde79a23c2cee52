import { z } from "zod";
import { dynamicsOf } from "../model/create_runner.ts";
import { Forecaster, type Start } from "../model/forecaster.ts";
import { type Model, sourceOf } from "../model/model.ts";
import { inputsAt } from "../trajectories/inputs_at.ts";
import { plantEntries } from "../model/plant_part.ts";
import { complex, logOf, scaled } from "../numerics/frequency/complex.ts";
import type { Complex } from "../numerics/linear/eigen.ts";
import { finiteNumber, OptionError, strictMap, under, validate } from "../support/validate.ts";
import type { Limit } from "./classify.ts";
import type { Flow } from "./flow.ts";
import { kaplanYorke } from "./lyapunov.ts";
import { Portrait, residualOf } from "./portrait.ts";
import { recordingOf } from "./starts.ts";
import type { Attractor, AttractorOptions, Attractors } from "./types.ts";

const schema = strictMap({
  at: z.record(z.string(), z.union([finiteNumber, z.string()], "a finite number")).optional(),
  data: z.unknown().optional(),
  onProgress: z.custom((value) => typeof value === "function", "a function").optional(),
});

export function portraitOf(model: Model, options: AttractorOptions = {}): Portrait {
  validate(schema, options);
  const { at = {}, data, onProgress } = options;
  if (model.inputs?.length === 0 && Object.keys(at).length > 0) {
    throw new OptionError(["at"], "only inputs can be held, and the model has none");
  }
  return new Portrait(
    model,
    inputsAt(model, at, "at"),
    data && under(["data"], () => recordingOf(model, data)),
    onProgress,
  );
}

function dimensionOf(limit: Limit): number {
  if (limit.kind === "chaos") return kaplanYorke(limit.exponents);
  return limit.kind === "equilibrium" ? 0 : limit.rhythms.length;
}

/**
 * Measurements on an attractor show how its own directions grow, and each measured column shows one
 * direction. What a longer state adds is the model's way of remembering.
 */
export function supportedCount({ outputs, hasMemory }: Flow, limit: Limit): number {
  const { exponents } = limit;
  const count = hasMemory ? Math.max(outputs, Math.ceil(dimensionOf(limit))) : Infinity;
  // The two of a conjugate pair are one motion.
  return Math.min(exponents.length, count + Number(exponents[count] === exponents[count - 1]));
}

/** Each eigenfunction's residual, by the attractor's place and its own. */
function residualsOf(portrait: Portrait): (number | undefined)[][] {
  const hasAny = portrait.found.some(({ eigenfunctions }) => eigenfunctions.length > 0);
  const steps = (hasAny ? portrait.measuredSteps() : []).map((states) =>
    states.map((state) => portrait.locate(state))
  );
  return portrait.found.map(({ eigenfunctions }, basin) => {
    const own = steps.filter((ends) => ends.every((end) => end.basin === basin));
    return eigenfunctions.map(({ rate }, k) =>
      own.length > 0
        ? residualOf(own.map(([from, to]) => [from.valueOf(k), to.valueOf(k)]), rate)
        : undefined
    );
  });
}

/** A portrait in the user's states and time. */
export function describePortrait(portrait: Portrait): Attractors {
  const { flow, flow: { model, dt, inputs }, starts } = portrait;
  const source = sourceOf(model);
  const forecaster = new Forecaster(source);
  const entries = plantEntries(dynamicsOf(source));
  const locate = (start: Start): ReturnType<Portrait["locate"]> => {
    const state = forecaster.stateAt(start, inputs);
    return portrait.locate(Float64Array.from(entries, (i) => state[i]));
  };
  const residuals = residualsOf(portrait);
  const attractors = portrait.found.map(({ limit, share, eigenfunctions }, basin): Attractor => ({
    kind: limit.kind,
    share,
    state: flow.valuesOf(limit.states[0]),
    period: limit.kind === "cycle" ? 2 * Math.PI * dt / limit.rhythms[0].frequency : undefined,
    exponents: limit.exponents.map((exponent) => exponent / dt),
    supported: supportedCount(flow, limit),
    dimension: dimensionOf(limit),
    lyapunovTime: limit.kind === "chaos" ? dt / limit.exponents[0] : undefined,
    outside: limit.isOutside || portrait.isApart(limit.states),
    eigenfunctions: eigenfunctions.map(({ rate }, k) => ({
      continuous: scaled(rate, 1 / dt),
      residual: residuals[basin][k],
      at(start: Start): Complex {
        const place = locate(start);
        return place.basin === basin ? place.valueOf(k) : complex(0);
      },
    })),
  }));
  const count = (ending: string): number =>
    starts.filter((start) => start.ending === ending).length;
  return {
    attractors,
    equilibria: portrait.rests.map(({ state, values, triples, isStable, isOutside }) => ({
      state: [...values],
      eigenvalues: triples.map(({ value }) => scaled(logOf(value), 1 / dt)),
      stable: isStable,
      outside: isOutside || portrait.isApart([state]),
    })),
    at: Object.fromEntries(model.inputs.map((name, k) => [name, inputs[k]])),
    starts: { count: starts.length, diverged: count("diverged"), unsettled: count("unsettled") },
    basinOf: (start) => locate(start).basin,
  };
}

/**
 * What a model settles into while its inputs are held: its equilibria, cycles, tori and chaos, with
 * their basins, exponents and principal Koopman eigenfunctions.
 *
 * @example
 * ```ts
 * import { attractors, duffing, edmd, fit, sample } from "@koopman/cw-edmd";
 * import assert from "node:assert";
 *
 * const { train } = sample(duffing, { sampler: "uniform", n: 1000, dt: 0.05 });
 * const model = fit(train, { predictor: edmd({ degree: 5 }), clusters: 1 });
 * const { attractors: wells, basinOf } = attractors(model);
 * assert.equal(wells.length, 2);
 * assert(Math.abs(wells[basinOf([1.2, 0])!].state[0] - 1) < 1e-3);
 * ```
 */
export function attractors(model: Model, options: AttractorOptions = {}): Attractors {
  return describePortrait(portraitOf(model, options));
}
