// What the equations miss, one term at a time. Each candidate is scored by how much it would
// explain of what the parameters cannot, and the best joins the fit.

import { hasDirectInputs } from "../../model/equations/dynamics.ts";
import { formulasOf, type Solvable, type Term } from "../../model/equations/equations.ts";
import { type Expression, namesIn } from "../../model/equations/expression.ts";
import { Routine } from "../../model/equations/routine.ts";
import { dot, multiplyTransposed } from "../../numerics/linear/matrix.ts";
import { boundsOf, columnsOf } from "../../numerics/linear/regression.ts";
import { withoutUnit } from "../../support/column_name.ts";
import type { Work } from "../../support/work.ts";
import { symmetricInverse } from "../tuning/standard_errors.ts";
import { noiseLevel, normalEquations, type Sweep, sweepOf } from "../tuning/sweep.ts";
import { type Rows, rowsOf, type Tunable } from "../tuning/tunable.ts";
import type { Series } from "../validation/series.ts";
import { solvableOf } from "./describe.ts";
import { polish, settle, type Settled } from "./fit_equations.ts";
import { plantOf, type Solution } from "./plant.ts";
import { CORRECTION, DESCENT, MOST_VALUES } from "./policy.ts";

type Shape = Omit<Term, "target">;

interface Variable {
  readonly name: string;
  readonly low: number;
  readonly high: number;
}

const rounded = (value: number, digits: number = 3): number => Number(value.toPrecision(digits));

/** Its distance from an origin. Beyond the data it is held, so that no term runs away. */
function offsetOf({ name, low, high }: Variable, origin: number): Shape {
  const margin = CORRECTION.margin * (high - low);
  const held: Expression = ["min", ["max", name, low - margin], high + margin];
  const plain = withoutUnit(name);
  const shown = /^[\p{L}_][\p{L}\p{N}_]*$/u.test(plain) ? plain : JSON.stringify(name);
  return {
    expression: ["-", held, origin],
    text: origin === 0 ? shown : `(${shown} ${origin < 0 ? "+" : "-"} ${Math.abs(origin)})`,
  };
}

/** A share of the way through its range, with the digits that the range needs. */
function pointIn({ low, high }: Variable, share: number): number {
  const digits = `${Math.round(Math.max(-low, high) / (high - low))}`.length + 2;
  return rounded(low + share * (high - low), digits);
}

/** Physical laws are about 0. Far from it, powers about 0 would all look alike. */
function centred(variable: Variable): Shape {
  const { low, high } = variable;
  return offsetOf(variable, Math.max(low, -high) < high - low ? 0 : pointIn(variable, 0.5));
}

/** Powers, drag, dry friction, outflow, and bends such as those of a saturation or a dead zone. */
function curvesOf(variable: Variable): Shape[] {
  const { low, high } = variable;
  const { expression: x, text } = centred(variable);
  const width = rounded(CORRECTION.frictionWidth * (high - low), 1);
  const plain = offsetOf(variable, 0);
  const signed: Shape[] = [
    { expression: ["*", x, ["abs", x]], text: `${text} * abs(${text})` },
    { expression: ["tanh", ["/", x, width]], text: `tanh(${text} / ${width})` },
  ];
  const root: Shape = { expression: ["sqrt", plain.expression], text: `sqrt(${plain.text})` };
  return [
    ...[2, 3].map((power): Shape => ({ expression: ["^", x, power], text: `${text}^${power}` })),
    ...low < -width && high > width ? signed : high > 0 ? [root] : [],
    ...CORRECTION.bends.map((share): Shape => {
      const beyond = offsetOf(variable, pointIn(variable, share));
      const side = share < 0.5 ? "min" : "max";
      const inside = beyond.text.replace(/^\((.*)\)$/, "$1");
      return { expression: [side, beyond.expression, 0], text: `${side}(${inside}, 0)` };
    }),
  ];
}

function productsOf(variables: readonly Variable[]): Shape[] {
  const factors = variables.map(centred);
  return factors.flatMap((first, k) =>
    factors.slice(k + 1).map((second): Shape => ({
      expression: ["*", first.expression, second.expression],
      text: `${first.text} * ${second.text}`,
    }))
  );
}

/** The simplest come first. */
function candidatesFor({ equations, low, high }: Solvable, series: Series): Term[] {
  const { derivatives, inputs } = equations;
  const ranges = boundsOf({ values: series.inputs, width: inputs.length });
  const states = derivatives.map(({ name }, i) => ({ name, low: low[i], high: high[i] }));
  const all = [
    ...states,
    ...inputs.map((name, k) => ({ name, low: ranges.low[k], high: ranges.high[k] })),
  ]
    .filter((one) => one.high - one.low > 1e-9 * Math.abs(one.high));
  const groups = formulasOf(equations).map(({ name, expression }, target) => {
    const isOutput = target >= derivatives.length;
    const open = all.filter((one) =>
      !isOutput || hasDirectInputs(equations) || states.includes(one)
    );
    const named = [name, ...namesIn(expression)];
    const own = open.filter((one) =>
      named.includes(one.name) || (!isOutput && all.length <= CORRECTION.fewVariables)
    );
    const shapes = [
      [{ expression: 1, text: "" }, ...own.map(centred)],
      own.flatMap(curvesOf),
      [...productsOf(own), ...open.filter((one) => !own.includes(one)).map(centred)],
    ];
    // A formula that is just a state says what that state means.
    const isPlain = derivatives.some((state) => state.name === expression);
    return shapes.map((some) => isPlain ? [] : some.map((shape) => ({ ...shape, target })));
  });
  return [0, 1, 2].flatMap((tier) => groups.flatMap((group) => group[tier]))
    .slice(0, CORRECTION.mostCandidates);
}

function withTerms(solution: Solution, terms: readonly Term[]): Solution {
  const { equations, estimate } = solution;
  return {
    ...solution,
    equations: { ...equations, correction: [...equations.correction, ...terms] },
    estimate: { ...estimate, values: Float64Array.of(...estimate.values, ...terms.map(() => 0)) },
  };
}

/**
 * The solution with all candidates at 0. A candidate moves a step about as a constant would, times
 * its own value halfway through the step. That spares the integrator from differentiating them all.
 */
function withCandidates(solution: Solution, candidates: readonly Term[], series: Series): Tunable {
  const { equations, estimate: { values } } = solution;
  const constants = formulasOf(equations).map((_, target) => ({ target, expression: 1, text: "" }));
  const pushed = withTerms(solution, constants);
  const plant = plantOf(pushed, series);
  const { size } = plant;
  const shapes = new Routine({
    ...equations,
    outputs: candidates.map(({ expression }) => ({ name: "", expression })),
    correction: [],
  }, "outputs");
  const amounts = new Float64Array(candidates.length);
  const middle = new Float64Array(size);
  const known = size + values.length;
  const stride = known + constants.length;
  const slopes = new Float64Array(constants.length * stride);
  function spread(out: Float64Array): void {
    const width = known + candidates.length;
    for (let i = 0; i * width < out.length; i++) {
      for (let k = 0; k < known; k++) out[i * width + k] = slopes[i * stride + k];
      for (let k = 0; k < candidates.length; k++) {
        out[i * width + known + k] = slopes[i * stride + known + candidates[k].target] * amounts[k];
      }
    }
  }
  plant.setValues(pushed.estimate.values);
  return {
    ...plant,
    setValues() {},
    step(state, inputs) {
      middle.set(state);
      plant.step(state, inputs);
      for (let i = 0; i < size; i++) middle[i] = (middle[i] + state[i]) / 2;
      shapes.run(middle, inputs, amounts);
    },
    output(state, inputs, out) {
      plant.output(state, inputs, out);
      shapes.run(state, inputs, amounts);
    },
    stepSlopes(out) {
      plant.stepSlopes(slopes);
      spread(out);
    },
    outputSlopes(out) {
      plant.outputSlopes(slopes);
      spread(out);
    },
  };
}

/** For each column after the `known` ones, the fall in the squares if it joined them. */
function fallsOf({ slopes, slopes: { values, width }, residuals }: Sweep, known: number): number[] {
  const { curvature, pull } = normalEquations({ slopes: columnsOf(slopes, 0, known), residuals });
  const inverse = symmetricInverse(
    curvature.map((entry, at) => entry || Number(at % (known + 1) === 0)),
  );
  const solved = new Float64Array(known);
  return Array.from({ length: width - known }, (_, k) => {
    const shared = new Float64Array(known);
    let square = 0;
    let own = 0;
    for (let at = 0; at < residuals.length; at++) {
      const slope = values[at * width + known + k];
      square += slope * slope;
      own += slope * residuals[at];
      for (let j = 0; j < known; j++) shared[j] += slope * values[at * width + j];
    }
    if (known > 0) multiplyTransposed(shared, inverse, known, solved);
    const novel = square - dot(shared, solved);
    return novel > CORRECTION.leastNovelty * square ? (own - dot(pull, solved)) ** 2 / novel : 0;
  });
}

/** With the term that gains most. Undefined if none gains. */
export function* withNextTerm(solution: Solution, series: Series): Work<Settled | undefined> {
  const rows: Rows = rowsOf(series, MOST_VALUES.starts);
  const sweep = sweepOf(plantOf(solution, series), rows, solution.estimate);
  if (!sweep) return;
  const candidates = candidatesFor(solvableOf({ solution, rows, sweep }), series);
  const { estimate } = withTerms(solution, candidates);
  const wide = sweepOf(withCandidates(solution, candidates, series), rows, estimate);
  const falls = wide ? fallsOf(wide, solution.estimate.values.length) : [];
  // A fall is foreseen along the tangent, so the most promising few are tried.
  const best = [...falls.keys()].filter((k) => falls[k] > 0).sort((a, b) => falls[b] - falls[a]);
  const tried: Settled[] = [];
  for (const k of best.slice(0, CORRECTION.tried)) {
    const own = yield* settle(withTerms(solution, [candidates[k]]), rows, DESCENT.trying);
    if (own) tried.push(own);
  }
  const misfit = ({ solution }: Settled): number => noiseLevel(solution.estimate, series);
  const [chosen] = tried.sort((a, b) => misfit(a) - misfit(b));
  return chosen && (yield* polish(chosen, rowsOf(series, MOST_VALUES.final)));
}
