/** The monomials up to a degree, in graded order: 1, x₁ … x_d, then each degree lexicographically. */
export interface Monomials {
  readonly dimension: number;
  readonly degree: number;
  readonly size: number;
  /** Each monomial as its variables in rising order: x₀²x₂ is [0, 0, 2]. */
  readonly variables: readonly (readonly number[])[];
  /** For each monomial past the linear ones, a pair of earlier monomials whose product it is. */
  readonly factors: Int32Array;
}

/** M = C(d + q, q) */
export function monomialCount(dimension: number, degree: number): number {
  let count = 1;
  for (let k = 1; k <= degree; k++) count = count * (dimension + k) / k;
  return Math.round(count);
}

const tables = new Map<string, Monomials>();

export function monomials(dimension: number, degree: number): Monomials {
  const key = `${dimension},${degree}`;
  if (!tables.has(key)) {
    const variables: number[][] = [[]], factors = [0, 0];
    for (let parent = 0; variables[parent].length < degree; parent++) {
      for (let j = variables[parent].at(-1) ?? 0; j < dimension; j++) {
        variables.push([...variables[parent], j]);
        factors.push(parent, j + 1);
      }
    }
    const size = variables.length;
    tables.set(key, { dimension, degree, size, variables, factors: Int32Array.from(factors) });
  }
  return tables.get(key)!;
}

/** Given 1 and the linear terms at the start of `lifted`, fills in the higher monomials. */
export function completeMonomials(basis: Monomials, lifted: Float64Array): void {
  const { factors, size } = basis;
  for (let m = basis.dimension + 1; m < size; m++) {
    lifted[m] = lifted[factors[2 * m]] * lifted[factors[2 * m + 1]];
  }
}
