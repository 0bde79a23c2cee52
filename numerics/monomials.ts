/**
 * The monomials up to a degree, in graded order: 1, x₁ … x_d, then each degree lexicographically.
 */
export interface Monomials {
  readonly dimension: number;
  readonly degree: number;
  readonly size: number;
  /** Each monomial as its variables in rising order: x₀²x₂ is [0, 0, 2]. */
  readonly variables: readonly (readonly number[])[];
  /** For each monomial past the linear ones, a pair of earlier monomials whose product it is. */
  readonly factors: Int32Array;
  /** Given 1 and the linear terms at the start of `lifted`, fills in the higher monomials. */
  complete(lifted: Float64Array): void;
}

export const HIGHEST_DEGREE = 30;

/** M = C(d + q, q) */
export function monomialCount(dimension: number, degree: number): number {
  let count = 1;
  for (let k = 1; k <= degree; k++) count = count * (dimension + k) / k;
  return Math.round(count);
}

class MonomialTable implements Monomials {
  readonly size: number;
  readonly variables: number[][] = [[]];
  readonly factors: Int32Array;

  constructor(readonly dimension: number, readonly degree: number) {
    const { variables } = this;
    const factors = [0, 0];
    for (let parent = 0; variables[parent]?.length < degree; parent++) {
      for (let j = variables[parent].at(-1) ?? 0; j < dimension; j++) {
        variables.push([...variables[parent], j]);
        factors.push(parent, j + 1);
      }
    }
    this.size = variables.length;
    this.factors = Int32Array.from(factors);
  }

  complete(lifted: Float64Array): void {
    const { factors, size } = this;
    for (let m = this.dimension + 1; m < size; m++) {
      lifted[m] = lifted[factors[2 * m]] * lifted[factors[2 * m + 1]];
    }
  }
}

const tables = new Map<string, Monomials>();

export function monomials(dimension: number, degree: number): Monomials {
  const key = `${dimension},${degree}`;
  if (!tables.has(key)) tables.set(key, new MonomialTable(dimension, degree));
  return tables.get(key)!;
}
