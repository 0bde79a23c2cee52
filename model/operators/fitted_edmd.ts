import { type Monomials, monomials } from "../../numerics/monomials.ts";
import { type KoopmanParameters, type KoopmanPredictor, koopmanPredictor } from "./koopman.ts";

/** One cluster's Koopman operator on monomials, in graded order. */
export interface EdmdParameters extends KoopmanParameters {
  /** Their highest degree. */
  readonly degree: number;
}

/** The half of EDMD that predicts, at whatever degree its parameters have. */
export function fittedEdmd(): KoopmanPredictor<EdmdParameters> {
  let basis: Monomials | undefined;
  return koopmanPredictor(
    "edmd",
    ({ degree, center }) =>
      basis?.degree === degree && basis.dimension === center.length
        ? basis
        : basis = monomials(center.length, degree),
  );
}
