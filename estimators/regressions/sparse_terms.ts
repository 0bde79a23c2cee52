// A polynomial with few terms, by orthogonal least squares (Chen, Billings and Luo, 1989): each
// step takes the monomial that explains most of what is left. The candidates are the terms that
// were taken, each times a variable or its square, so a high degree in many variables is never
// listed in full.

import type { Polynomial, Term } from "../../model/regressions/polynomial.ts";
import { log } from "../../numerics/elementary.ts";
import { createWorkspace, paddedLength, type Workspace } from "../../numerics/kernels/workspace.ts";
import { factorize, solve } from "../../numerics/linear/least_squares.ts";
import { monomialCount, monomials } from "../../numerics/monomials.ts";
import type { Examples } from "./examples.ts";

export interface SparseSettings {
  readonly degree: number;
  /** The most for each output, beside its constant. */
  readonly terms: number;
}

/**
 * A product can matter where its factors do not. So the first candidates are all monomials up to
 * some degree, while there are no more than this: pairs, and those of a higher degree.
 */
const MOST_LISTED = { pairs: 2500, higher: 300 };

/** A candidate with less than this share of its square left adds only rounding. */
const DEPENDENT = 1e-13;

/** What is left of a target is rounding below this share of its square. */
const EXACT = 1e-26;

type Factors = readonly number[];

interface Candidate {
  readonly factors: Factors;
  /** The address of its values. */
  readonly column: number;
  readonly square: number;
  /** The square of its part that the terms so far do not explain. */
  left: number;
  /** Its product with what they leave of the target. */
  pull: number;
}

type Space = Workspace<"candidates" | "basis" | "residual", never>;

/** Writes a monomial's values, times the roots of the weights. */
type ColumnWriter = (factors: Factors, out: Float64Array) => void;

function columnWriter({ x, dimension, weights }: Examples): ColumnWriter {
  const roots = weights.map(Math.sqrt);
  const variables = Array.from(
    { length: dimension },
    (_, j) => weights.map((_, i) => x[i * dimension + j]),
  );
  return (factors, out) => {
    out.set(roots);
    out.fill(0, roots.length);
    for (const j of factors) {
      const values = variables[j];
      for (let i = 0; i < values.length; i++) out[i] *= values[i];
    }
  };
}

/** The search for one output's terms. */
class Selection {
  readonly taken: Factors[] = [];
  readonly #candidates = new Map<string, Candidate>();
  readonly #length: number;

  constructor(
    readonly examples: Examples,
    readonly space: Space,
    readonly write: ColumnWriter,
    output: number,
  ) {
    const { y, outputs, weights } = examples;
    this.#length = space.residual.length;
    space.residual.fill(0).set(
      weights.map((weight, i) => Math.sqrt(weight) * y[i * outputs + output]),
    );
  }

  #dot(a: number, b: number): number {
    return this.space.kernels.dot(a, b, this.#length);
  }

  /** The address of an orthonormal direction of the terms. */
  #direction(k: number): number {
    return this.space.basis.byteOffset + 8 * k * this.#length;
  }

  get misfit(): number {
    return this.#dot(this.space.residual.byteOffset, this.space.residual.byteOffset);
  }

  get candidateCount(): number {
    return this.#candidates.size;
  }

  consider(factors: Factors): Candidate {
    const known = this.#candidates.get(factors.join());
    if (known) return known;
    const { candidates, residual } = this.space;
    const at = this.#candidates.size * this.#length;
    this.write(factors, candidates.subarray(at, at + this.#length));
    const column = candidates.byteOffset + 8 * at;
    const square = this.#dot(column, column);
    const left = this.taken.reduce(
      (rest, _, k) => rest - this.#dot(column, this.#direction(k)) ** 2,
      square,
    );
    const candidate = {
      factors,
      column,
      square,
      left,
      pull: this.#dot(column, residual.byteOffset),
    };
    this.#candidates.set(factors.join(), candidate);
    return candidate;
  }

  /** The candidate that lowers the misfit most, and by how much. */
  best(): { candidate?: Candidate; gain: number } {
    let best: ReturnType<Selection["best"]> = { gain: 0 };
    for (const candidate of this.#candidates.values()) {
      const { square, left, pull } = candidate;
      const gain = left > DEPENDENT * square ? pull * pull / left : 0;
      if (gain > best.gain) best = { candidate, gain };
    }
    return best;
  }

  take(candidate: Candidate): void {
    const { kernels, basis, residual } = this.space;
    const length = this.#length;
    const own = this.#direction(this.taken.length);
    basis.fill(0, this.taken.length * length, (this.taken.length + 1) * length);
    kernels.combineVectors(own, 1, candidate.column, 1, length);
    // Gram–Schmidt keeps the directions orthogonal to rounding only if it is done twice.
    for (const k of [...this.taken.keys(), ...this.taken.keys()]) {
      kernels.combineVectors(
        own,
        1,
        this.#direction(k),
        -this.#dot(own, this.#direction(k)),
        length,
      );
    }
    kernels.combineVectors(own, 1 / Math.sqrt(this.#dot(own, own)), own, 0, length);
    const explained = this.#dot(own, residual.byteOffset);
    kernels.combineVectors(residual.byteOffset, 1, own, -explained, length);
    for (const other of this.#candidates.values()) {
      const share = this.#dot(other.column, own);
      other.left -= share * share;
      other.pull -= share * explained;
    }
    candidate.left = 0;
    this.taken.push(candidate.factors);
  }
}

function select(
  selection: Selection,
  first: readonly Factors[],
  settings: SparseSettings,
): Factors[] {
  const { dimension, weights } = selection.examples;
  const mass = weights.reduce((sum, weight) => sum + weight);
  // In a symmetric system, only every other degree explains anything.
  const growths = Array.from({ length: dimension }, (_, j) => [[j], [j, j]]).flat();
  const exact = EXACT * selection.misfit;
  selection.take(selection.consider([]));
  for (const factors of first) selection.consider(factors);
  while (selection.taken.length <= settings.terms && selection.misfit > exact) {
    const { candidate, gain } = selection.best();
    // The best of p useless candidates gains about 2 ln p times the noise (Foster and George,
    // 1994).
    const chance = 2 * log(selection.candidateCount) * (selection.misfit - gain) / mass;
    if (!candidate || gain <= chance) break;
    selection.take(candidate);
    for (const more of growths) {
      const factors = [...candidate.factors, ...more].sort((a, b) => a - b);
      if (factors.length <= settings.degree) selection.consider(factors);
    }
  }
  return selection.taken;
}

function termsOf(
  examples: Examples,
  write: ColumnWriter,
  output: number,
  taken: readonly Factors[],
): Term[] {
  const { y, outputs, weights } = examples;
  const columns = taken.map(() => new Float64Array(weights.length));
  taken.forEach((factors, k) => write(factors, columns[k]));
  const coefficients = solve(factorize({
    weights: weights.map(() => 1),
    features: taken.length,
    targets: 1,
    write(i, row) {
      for (let k = 0; k < taken.length; k++) row[k] = columns[k][i];
      row[taken.length] = Math.sqrt(weights[i]) * y[i * outputs + output];
    },
  }));
  return taken.map((factors, k) => ({ output, factors, coefficient: coefficients[k] }));
}

export function fitSparsePolynomial(examples: Examples, settings: SparseSettings): Polynomial {
  const { dimension, outputs, weights } = examples;
  const isListed = (degree: number): boolean =>
    degree <= settings.degree &&
    monomialCount(dimension, degree) <= MOST_LISTED[degree === 2 ? "pairs" : "higher"];
  let listed = 1;
  while (isListed(listed + 1)) listed++;
  const first = monomials(dimension, listed).variables;
  const length = paddedLength(weights.length);
  const terms = Math.min(settings.terms, weights.length);
  const space = createWorkspace({
    candidates: (first.length + 2 * terms * dimension) * length,
    basis: (1 + terms) * length,
    residual: length,
  });
  const write = columnWriter(examples);
  const taken = Array.from(
    { length: outputs },
    (_, output) =>
      select(new Selection(examples, space, write, output), first, { ...settings, terms }),
  );
  space.release();
  return {
    name: "polynomial",
    terms: taken.flatMap((own, output) => termsOf(examples, write, output, own)),
  };
}
