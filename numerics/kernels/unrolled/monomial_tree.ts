// The polynomial kernels walk the tree of monomials, in which a child is its parent times one more
// variable. So Φ is never stored.

import type { Monomials } from "../../monomials.ts";
import { I32 } from "./wasm.ts";

/** The parameters that the kernels of assembly/polynomial.ts have in common. */
export const POLYNOMIAL_PARAMETERS = {
  blocks: I32,
  count: I32,
  points: I32,
  d: I32,
  targets: I32,
  frame: I32,
  factors: I32,
  size: I32,
};

/** The variables that extend a monomial to its children, the last first. */
export function extensions(monomial: readonly number[], dimension: number): number[] {
  return Array.from({ length: dimension - (monomial.at(-1) ?? 0) }, (_, i) => dimension - 1 - i);
}

export function indexer({ variables }: Monomials): (monomial: readonly number[]) => number {
  const indices = new Map(variables.map((monomial, m) => [monomial.join(), m]));
  return (monomial) => indices.get(monomial.join())!;
}
