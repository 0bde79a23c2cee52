// A model as the few plain arrays that exported code needs, the same for every language.

import { forecastBound } from "../../model/divergence.ts";
import { FADE, type Range, rangeBetween } from "../../model/fade.ts";
import { rowWidth, stateWidth } from "../../model/layout.ts";
import { EXPONENT } from "../../model/mixture/operator_set.ts";
import { NEGLIGIBLE_RATIO } from "../../model/mixture/variance_gate.ts";
import { coreLayout, type ModelData, type Operator, operatorsOf } from "../../model/model_data.ts";
import { modeCount } from "../../model/modes.ts";
import type { EdmdParameters } from "../../model/operators/fitted_edmd.ts";
import type { TaylorParameters } from "../../model/operators/fitted_taylor.ts";
import {
  type Correction,
  type Dynamics,
  inputColumn,
  regressorCount,
  type Tap,
} from "../../model/refined/state_space.ts";
import { multiply, toRows } from "../../numerics/linear/matrix.ts";
import { packLower } from "../../numerics/linear/triangular.ts";
import { monomials } from "../../numerics/monomials.ts";
import { gaussian } from "../../numerics/statistics/gaussian.ts";

export type Tensor = number | readonly Tensor[];

export interface Constant {
  readonly name: string;
  readonly meaning: string;
  readonly value: Tensor;
  readonly isWhole?: boolean;
}

const real = (name: string, meaning: string, value: Tensor): Constant => ({ name, meaning, value });
const whole = (name: string, meaning: string, value: Tensor): Constant => ({
  name,
  meaning,
  value,
  isWhole: true,
});
const padded = (values: ArrayLike<number>, length: number): number[] =>
  Array.from({ length }, (_, k) => values[k] ?? 0);

function fadeConstants(of: string, { center, halfWidths }: Range): Constant[] {
  return [
    real("MIDDLE", `The middle of the training data's ${of}`, [...center]),
    real("HALF_WIDTH", "Half its extent", [...halfWidths]),
    real("FADE_FROM", "Beyond so many half-widths, the model fades to a linear one", FADE.from),
    real("FADE_TO", "From here on it is linear", FADE.to),
  ];
}

/** `products` are lists of positions among the first `width` features, each an earlier one and one more. */
function featureConstants(width: number, products: readonly (readonly number[])[]): Constant[] {
  const places = new Map(products.map((own, k) => [`${own}`, width + k]));
  return [
    whole("FEATURES", "The length of phi", width + products.length),
    whole(
      "FACTORS",
      "Each further feature is the product of these two",
      products.map((own) => [places.get(`${own.slice(0, -1)}`) ?? own[0], own.at(-1)!]),
    ),
  ];
}

function productsOf(variables: number, degree: number): number[][] {
  return monomials(variables, degree).variables.slice(variables + 1).map((own) =>
    own.map((j) => j + 1)
  );
}

/** The mean of a refined model's corrections, with their directions multiplied out. */
function correctionConstants(
  corrections: readonly Correction[],
  size: number,
  width: number,
): Constant[] {
  const own = corrections.map(({ reach, degree }) => productsOf(reach - 1, degree!));
  const products = [...new Map(own.flat().map((one) => [`${one}`, one])).values()];
  const places = new Map(products.map((one, k) => [`${one}`, width + k]));
  const weights = Array.from({ length: size }, () => padded([], width + products.length));
  const gates: number[][] = [];
  const locals: number[][][] = [];
  const groups: number[][] = [];
  corrections.forEach((correction, c) => {
    const { linear, directions, global, reach } = correction;
    const share = toRows(
      directions.map((entry) => entry / corrections.length),
      directions.length / size,
    );
    multiply(share, toRows(global, width + own[c].length)).forEach((row, i) =>
      row.forEach((entry, m) =>
        weights[i][m < width ? m : places.get(`${own[c][m - width]}`)!] += entry +
          (m < width ? linear[i * width + m] ?? 0 : 0) / corrections.length
      )
    );
    if (correction.gates.length === 0) return;
    const first = gates.length;
    const moved = multiply(share, toRows(correction.locals, correction.gates.length));
    toRows(correction.gates, reach).forEach((gate, g) => {
      gates.push(padded(gate, width));
      locals.push(moved.map((row) => padded(row.slice(g * reach, (g + 1) * reach), width)));
    });
    groups.push([first, gates.length]);
  });
  return [
    ...featureConstants(width, products),
    real("WEIGHTS", "From phi to the correction of s", weights),
    whole("GROUPS", "The number of mixtures, whose corrections add up", groups.length),
    whole("CLUSTERS", "The clusters of them all", gates.length),
    whole("GROUP", "The first cluster of each mixture, and the one after its last", groups),
    real("GATES", "A cluster's share of its mixture is the softmax of this times z", gates),
    real("LOCALS", "From z to each cluster's correction of s", locals),
  ];
}

function refinedConstants({ space, observer }: Dynamics, { layout }: ModelData): Constant[] {
  const { size, integrators, rotors, taps, range } = space;
  const width = regressorCount(space);
  const tapRows = (own: readonly Tap[], shift: number): number[][] =>
    own.map(({ input, lag }) => [lag + Number(layout.feedthrough) + shift, input]);
  return [
    whole("SIZE", "The length of the model's own state s", size),
    whole("INTEGRATORS", "So many of its first entries add up their changes", integrators),
    whole(
      "WIDTH",
      "The length of z: 1, the rest of s, each rotor's sine and cosine, and the inputs",
      width,
    ),
    whole("FIRST_INPUT", "Where the inputs start in z", inputColumn(space)),
    whole("ROTORS", "The number of integrators that are angles", rotors.length),
    whole("ROTOR", "Their places in s", rotors.map(({ index }) => index)),
    real("RADIANS", "The radians in one unit of each", rotors.map(({ radians }) => radians)),
    whole("TAPS", "The number of input values that a step reads", taps.length),
    whole("TAP", "How many steps back each lies, and which input it is", tapRows(taps, 0)),
    real(
      "INPUT_MAP",
      "From 1 and those values to the inputs of z",
      toRows(space.inputMap, taps.length + 1),
    ),
    real("BASE", "The linear model, from z to the next s", toRows(space.base, width)),
    real("OBSERVATION", "From 1 and s to what is measured", toRows(space.observation, size + 1)),
    ...correctionConstants(space.corrections, size, width),
    ...range ? fadeConstants("z", range) : [],
    whole("GUESS_ROWS", "The first guess of s reads so many rows, newest first", observer.rows),
    whole("GUESS_TAPS", "And so many past inputs", observer.taps.length),
    whole(
      "GUESS_TAP",
      "How many steps back each lies, and which input it is",
      tapRows(observer.taps, -1),
    ),
    real(
      "ENCODER",
      "From 1, those rows and those inputs to the guess",
      toRows(observer.encoder, observer.encoder.length / size),
    ),
    real("DOUBT", "The covariance of that guess", toRows(observer.doubt, size)),
    real(
      "DISTURBANCE",
      "The covariance of what disturbs a step",
      toRows(observer.disturbance, size),
    ),
    real("NOISE", "The variance of each measurement", [...observer.noise]),
  ];
}

/** An operator as x⁺ = c + K φ(x − c), with the packed triangle L of its leverage ‖L φ‖. */
function polynomialOf(
  operator: Operator,
  outputs: number,
  predictor: string,
): { center: Float64Array; degree: number; rows: number[][]; whitener: Float64Array } {
  if (predictor === "edmd") {
    const { center, degree, koopman, whitener } = operator.parameters as EdmdParameters;
    return {
      center,
      degree,
      whitener,
      rows: toRows(koopman, Math.sqrt(koopman.length)).slice(1, outputs + 1),
    };
  }
  const { center, drift, slope } = operator.parameters as TaylorParameters;
  const region = toRows(gaussian(center, operator.covariance).whitener, center.length);
  return {
    center,
    degree: 1,
    rows: toRows(slope, center.length).map((row, i) => [drift[i], ...row.with(i, row[i] + 1)]),
    whitener: Float64Array.from([1, ...region.flatMap((row, i) => [0, ...row.slice(0, i + 1)])]),
  };
}

function mixtureConstants(data: ModelData, predictor: string): Constant[] {
  const { mixture, scaling, fallback, extent } = data;
  const layout = coreLayout(data);
  const width = rowWidth(layout);
  const operators = mixture.gate === "variance" ? operatorsOf(mixture) : mixture.clusters;
  const polynomials = operators.map((one) => polynomialOf(one, layout.states.length, predictor));
  const products = productsOf(width, Math.max(...polynomials.map(({ degree }) => degree)));
  const features = 1 + width + products.length;
  const regions = mixture.clusters.map(({ center, covariance }) => gaussian(center, covariance));
  return [
    whole(
      "SIZE",
      "The length of the model's own state s: the last rows, newest first",
      stateWidth(layout),
    ),
    whole("WIDTH", "The length of x: s, and then the last inputs", width),
    real("OFFSET", "The operators see (x - OFFSET) / SCALE", [...scaling.offset]),
    real("SCALE", "The unit of each entry of x", [...scaling.scale]),
    whole("OPERATORS", "The number of local models", operators.length),
    ...featureConstants(1 + width, products),
    real(
      "CENTER",
      "An operator's phi is 1, x - CENTER, and their products",
      polynomials.map(({ center }) => [...center]),
    ),
    real(
      "KOOPMAN",
      "From phi to the next state less CENTER",
      polynomials.map(({ rows }) => rows.map((row) => padded(row, features))),
    ),
    real(
      "WHITENER",
      "Packed lower triangles L. The length of L phi tells how far an operator extrapolates",
      polynomials.map(({ whitener }) => padded(whitener, features * (features + 1) / 2)),
    ),
    real(
      "LEVERAGE_POWER",
      "Its leverage is that length to this power",
      predictor === "edmd" ? 2 : 4,
    ),
    real(
      "MEAN_LEVERAGE",
      "The mean leverage of its own data",
      operators.map(({ meanLeverage }) => meanLeverage),
    ),
    real(
      "VARIANCE",
      "The variance of its errors where its data is dense",
      operators.map(({ errorVariance }) => errorVariance),
    ),
    real("EXPONENT", "How that variance grows with the leverage", EXPONENT),
    real(
      "NEGLIGIBLE",
      "An operator with this many times the least variance is not asked",
      NEGLIGIBLE_RATIO,
    ),
    real("REGION_CENTER", "The middle of each cluster", regions.map(({ center }) => [...center])),
    real(
      "REGION",
      "Packed lower triangles that whiten the offset from there",
      regions.map(({ whitener }) => [...packLower(whitener, width)]),
    ),
    real(
      "PEAK",
      "The log of its weight times its density there",
      regions.map(({ logPeak }, g) => logPeak + Math.log(mixture.clusters[g].weight)),
    ),
    ...fallback
      ? [
        real("FALLBACK", "The linear model, from 1 and x", toRows(fallback, width + 1)),
        ...fadeConstants("x", rangeBetween(extent)),
      ]
      : [],
  ];
}

/** All that any form of the code may use. Exported code keeps those that it names. */
export function constantsOf(data: ModelData, predictor: string): Constant[] {
  const { layout: { states, inputs, delays, feedthrough, angles, dt }, refined, modes } = data;
  const bound = forecastBound(data);
  return [
    real("DT", "The time that one step takes", dt),
    whole("STATES", "The number of states", states.length),
    whole("INPUTS", "The number of inputs", inputs.length),
    whole("START_ROWS", "The fewest rows to start from", delays + 1),
    whole(
      "AHEAD",
      "1 if a step reads the input of the instant that it reaches, and else 0",
      Number(feedthrough),
    ),
    whole("LAGS", "The rows of inputs that are remembered", delays + 1 + Number(feedthrough)),
    whole(
      "MODELLED",
      `The number of values that are modelled: the ${modes ? "modes' amplitudes" : "states"}`,
      coreLayout(data).states.length,
    ),
    whole("ANGLES", "The number of states that are angles", angles.length),
    whole("ANGLE", "Which they are", angles.map(({ index }) => index)),
    real("PERIOD", "A full turn of each", angles.map(({ period }) => period)),
    real(
      "ANGLE_CENTER",
      "The model sees it within half a turn of this",
      angles.map(({ center }) => center),
    ),
    whole(
      "IS_WRAPPED",
      "Whether it is given back within one turn",
      angles.map(({ start }) => Number(start !== undefined)),
    ),
    real(
      "WRAP_CENTER",
      "The middle of that turn",
      angles.map(({ start = 0, period }) => start + period / 2),
    ),
    ...modes
      ? [
        real("MEANS", "The mean of each state", [...modes.means]),
        real(
          "SHAPES",
          "From the amplitudes to the states less their means",
          toRows(modes.shapes, modeCount(modes)),
        ),
        real("PROJECTION", "And back", toRows(modes.projection, states.length)),
      ]
      : [],
    ...refined ? refinedConstants(refined, data) : mixtureConstants(data, predictor),
    real(
      "BOUND_CENTER",
      "A run has diverged when a state is BOUND or more from this",
      padded(bound.center, states.length),
    ),
    real(
      "BOUND",
      "A million times the training data's range",
      padded(bound.reach, states.length).map((reach) => Math.min(reach, Number.MAX_VALUE)),
    ),
  ];
}
