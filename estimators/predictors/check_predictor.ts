import { fromJson, toJson } from "../../model/file/plain_json.ts";
import { noScaling } from "../../model/scaling.ts";
import { BLOCK, blockCount } from "../../numerics/blocks.ts";
import { columnMeans, concatenate, identity } from "../../numerics/linear/matrix.ts";
import { gaussian } from "../../numerics/statistics/gaussian.ts";
import { randomStream } from "../../numerics/statistics/random.ts";
import { canonical } from "../../support/canonical.ts";
import { messageOf } from "../../support/input_error.ts";
import { under, validate } from "../../support/validate.ts";
import { plainTrainer } from "../em/trainer.ts";
import { componentOptions } from "../settings.ts";
import type { EmTrainer } from "./em_trainer.ts";
import type { LocalPredictor, WeightedTransitions } from "./local_predictor.ts";

/** Options of {@link checkPredictor}. */
export interface CheckOptions {
  /** The number of states to test with. Default: 2. */
  readonly dimension?: number;
}

const ROWS = 600;
const PROBES = 7;

/** The same smooth map on every call. A third of the weights are 0. */
function testData(dimension: number): WeightedTransitions {
  const random = randomStream(1, "conformance");
  const x = new Float64Array(ROWS * dimension).map(() => 2 * random.uniform() - 1);
  const y = x.map((value, at) =>
    value + 0.1 * Math.sin(4 * x[at - at % dimension + (at + 1) % dimension]) +
    0.01 * random.normal()
  );
  const weights = new Float64Array(ROWS).map((_, i) => i % 3 === 0 ? 0 : random.uniform());
  return {
    count: ROWS,
    dimension,
    outputs: dimension,
    x,
    y,
    weights,
    center: columnMeans(x, dimension),
    carried: [],
    scaling: noScaling(dimension),
  };
}

function trainerErrors(trainer: EmTrainer, data: WeightedTransitions): Float64Array {
  const blocks = Int32Array.from({ length: blockCount(data.count) }, (_, block) => block);
  const weights = new Float64Array(blocks.length * BLOCK);
  weights.set(data.weights);
  const mass = weights.reduce((sum, weight) => sum + weight);
  const errors = new Float64Array(weights.length);
  trainer.refit({ blocks, weights, mass }, gaussian(data.center, identity(data.dimension)))
    .squaredErrors(blocks, errors);
  return errors.subarray(0, data.count);
}

/** Each rule, and whether the predictor keeps it. */
function rules(predictor: LocalPredictor, dimension: number): Record<string, () => boolean> {
  const data = (): WeightedTransitions => testData(dimension);
  const probes = (): Float64Array => data().x.slice(0, PROBES * dimension);
  const predict = (parameters: unknown, x: Float64Array = probes()): Float64Array => {
    const out = x.map(() => NaN);
    predictor.predict(parameters, x, out);
    return out;
  };
  const expected = predict(predictor.fit(data()));
  const agrees = (found: Float64Array, tolerance: number = 0): boolean =>
    found.every((value, at) => Math.abs(value - expected[at]) <= tolerance);
  if (!expected.every(Number.isFinite)) {
    return { "predict must write a finite number for each state of each row": () => false };
  }

  return {
    "transitions of weight 0 must not count"() {
      const changed = data();
      changed.y.forEach((_, at) =>
        changed.y[at] += Number(changed.weights[Math.floor(at / dimension)] === 0)
      );
      return agrees(predict(predictor.fit(changed)), 1e-6);
    },
    "a transition given twice at half its weight must count as before"() {
      const { x, y, weights, ...rest } = data();
      const half = ROWS / 2;
      const twice = (values: Float64Array, width: number): Float64Array =>
        concatenate([values, values.subarray(0, half * width)]);
      const split = {
        x: twice(x, dimension),
        y: twice(y, dimension),
        weights: twice(weights.map((weight, i) => i < half ? weight / 2 : weight), 1),
      };
      return agrees(predict(predictor.fit({ ...rest, ...split, count: ROWS + half })), 1e-6);
    },
    "fit and predict must not modify their inputs"() {
      const given = data();
      const parameters = predictor.fit(given);
      const before = canonical(parameters);
      const x = probes();
      predict(parameters, x);
      return canonical([given, x]) === canonical([data(), probes()]) &&
        canonical(parameters) === before;
    },
    "the same data must give the same predictions": () => agrees(predict(predictor.fit(data()))),
    "parameters must not change with later fits, or with the arrays that were lent"() {
      const given = data();
      const parameters = predictor.fit(given);
      for (const values of [given.x, given.y, given.weights, given.center]) values.reverse();
      predictor.fit(given);
      return agrees(predict(parameters));
    },
    "parameters must survive a model file": () =>
      agrees(
        predict(fromJson(JSON.parse(JSON.stringify(toJson(predictor.fit(data()), "parameters"))))),
      ),
    "a batch must give what its rows give one by one"() {
      const parameters = predictor.fit(data());
      const rows = Array.from(
        { length: PROBES },
        (_, i) => predict(parameters, probes().slice(i * dimension, (i + 1) * dimension)),
      );
      return agrees(concatenate(rows), 1e-12);
    },
    "its emTrainer must have the errors of fit and predict"() {
      const given = data();
      const trainer = predictor.emTrainer?.(given);
      if (!trainer) return true;
      const [own, plain] = [trainer, plainTrainer(predictor, given)].map((trainer) =>
        trainerErrors(trainer, given)
      );
      trainer.release?.();
      return own.every((error, i) => Math.abs(Math.sqrt(error) - Math.sqrt(plain[i])) < 1e-6);
    },
    "parameterCount must give a whole number": () =>
      Number.isInteger(predictor.parameterCount(predictor.fit(data()))),
  };
}

/**
 * For a predictor's own tests. Throws an error that lists each rule it breaks: weights are
 * respected, inputs are not modified, results are deterministic, and parameters are plain data.
 *
 * @example
 * ```ts
 * import { checkPredictor, edmd } from "@koopman/cw-edmd";
 *
 * checkPredictor(edmd({ degree: 3 }), { dimension: 3 });
 * ```
 */
export function checkPredictor(
  predictor: LocalPredictor,
  { dimension = 2 }: CheckOptions = {},
): void {
  under(["predictor"], () => validate(componentOptions.predictor.unwrap(), predictor));
  const broken = Object.entries(rules(predictor, dimension)).flatMap(([rule, holds]) => {
    try {
      return holds() ? [] : [rule];
    } catch (error) {
      return [`${rule} (${messageOf(error)})`];
    }
  });
  if (broken.length > 0) {
    throw new Error(`predictor "${predictor.name}" does not conform:\n- ${broken.join("\n- ")}`);
  }
}
