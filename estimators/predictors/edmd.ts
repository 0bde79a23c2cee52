import { factorize, solve } from "../../numerics/least_squares.ts";
import { monomialCount, type Monomials, monomials } from "../../numerics/monomials.ts";
import { InputError } from "../../support/input_error.ts";
import { strictMap, validate, wholeNumber } from "../../support/validate.ts";
import type { LocalPredictor } from "../local_predictor.ts";
import { FAST_TRAINER, type FastPredictor } from "../trainer.ts";
import { edmdEquations } from "./edmd_equations.ts";
import { edmdTrainer } from "./edmd_trainer.ts";
import { type EdmdParameters, fittedEdmd } from "./fitted_edmd.ts";

/** Options of {@link edmd}. */
export interface EdmdOptions {
  /** The highest degree of the monomials. */
  readonly degree?: number;
}

/** K has M² entries, and its fit takes N M² steps. */
export const MAX_LIFTED_DIMENSION = 1500;

const schema = strictMap({ degree: wholeNumber(1, 30).default(2) });

function basisFor(dimension: number, degree: number): Monomials {
  const size = monomialCount(dimension, degree);
  if (size > MAX_LIFTED_DIMENSION) {
    throw new InputError(
      `degree ${degree} in ${dimension} variables makes ${size} monomials, ` +
        `and the limit is ${MAX_LIFTED_DIMENSION}. Lower the degree or use fewer variables`,
    );
  }
  return monomials(dimension, degree);
}

/**
 * Extended dynamic mode decomposition on monomials around the cluster's centre:
 * K minimises Σ r ‖Φ(y − c) − K Φ(x − c)‖².
 */
export function edmd(options: EdmdOptions = {}): LocalPredictor<EdmdParameters> {
  const { degree } = validate(schema, options);
  const predictor: FastPredictor<EdmdParameters> = {
    ...fittedEdmd(),
    fit(data) {
      const equations = edmdEquations(basisFor(data.dimension, degree), data, "all");
      return { degree, center: data.center.slice(), koopman: solve(factorize(equations)) };
    },
    [FAST_TRAINER]: (data) => edmdTrainer(basisFor(data.dimension, degree), data),
  };
  return predictor;
}
