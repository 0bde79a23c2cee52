import type { Monomials } from "./monomials.ts";

/** Which products the `weightedMoments` kernel sums to give the normal equations of a basis. */
export interface MomentPlan {
  /** The plan as the kernel reads it. */
  readonly encoded: Int32Array;
  /** How many sums it gives. The last `targets` · M of them are Tᵀ W Φ, row by row. */
  readonly pairs: number;
  /** For each entry of the Gram matrix Φᵀ W Φ, the sum that it equals. */
  readonly gram: Int32Array;
}

const plans = new Map<string, MomentPlan>();

/** A Gram matrix of monomials repeats itself: its distinct entries are the moments up to 2q. */
export function momentPlan(basis: Monomials, targets: number): MomentPlan {
  const key = `${basis.dimension},${basis.degree},${targets}`;
  if (!plans.has(key)) plans.set(key, buildPlan(basis, targets));
  return plans.get(key)!;
}

function buildPlan({ size, variables }: Monomials, targets: number): MomentPlan {
  const all = variables.map((_, m) => m);
  const products = variables.map((a) => variables.map((b) => [...a, ...b].sort().join()));
  const sumOf = new Map<string, number>();
  const missing = (a: number): number[] => all.filter((b) => !sumOf.has(products[a][b]));

  // Each run pays once to load its left factor, so take long runs first: the constant, then the
  // pure powers of the highest degree, then whatever is left.
  const purity = (m: number): number => variables[m].length - new Set(variables[m]).size;
  const lefts = [0, ...all.toReversed().sort((a, b) => purity(b) - purity(a))];
  const runs: number[] = [];
  for (const a of lefts) {
    const rights = missing(a);
    if (rights.length > 0) runs.push(a, rights.length, ...rights);
    for (const b of rights) sumOf.set(products[a][b], sumOf.size);
  }
  for (let j = 0; j < targets; j++) runs.push(size + j, size, ...all);

  const pairs = sumOf.size + targets * size;
  const gram = Int32Array.from(products.flat(), (product) => sumOf.get(product)!);
  return { encoded: Int32Array.from([pairs, ...runs]), pairs, gram };
}
