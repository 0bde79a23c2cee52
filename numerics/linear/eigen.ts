import { EigenvalueDecomposition, inverse, Matrix } from "ml-matrix";
import { norm } from "../elementary.ts";

/** A complex number. */
export interface Complex {
  /** The real part. */
  readonly re: number;
  /** The imaginary part. */
  readonly im: number;
}

/** A = Σ value · right · leftᵀ over all the triples. */
export interface Eigentriple {
  readonly value: Complex;
  readonly right: Complex[];
  readonly left: Complex[];
}

function invert(vectors: Matrix): Matrix {
  try {
    return inverse(vectors);
  } catch {
    // A defective matrix has too few eigenvectors, and the pseudoinverse is the nearest thing.
    return inverse(vectors, true);
  }
}

export function eigentriples(matrix: number[][]): Eigentriple[] {
  const { realEigenvalues, imaginaryEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(
    new Matrix(matrix),
  );
  const duals = invert(eigenvectorMatrix);
  return realEigenvalues.map((re: number, k: number) => {
    // A conjugate pair shares two columns: the real and the imaginary part of the first one's
    // vector.
    const im = imaginaryEigenvalues[k];
    const sign = Math.sign(im);
    const [a, b] = [k - Number(im < 0), k + Number(im > 0)];
    const half = sign === 0 ? 1 : 0.5;
    return {
      value: { re, im },
      right: matrix.map((_, i) => ({
        re: eigenvectorMatrix.get(i, a),
        im: sign * eigenvectorMatrix.get(i, b),
      })),
      left: matrix.map((_, i) => ({
        re: half * duals.get(a, i),
        im: -sign * half * duals.get(b, i),
      })),
    };
  });
}

export function eigenvalues(matrix: number[][]): Complex[] {
  if (matrix.length === 0) return [];
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(new Matrix(matrix));
  return realEigenvalues.map((re: number, k: number) => ({ re, im: imaginaryEigenvalues[k] }));
}

/** The largest magnitude of an eigenvalue. */
export function spectralRadius(matrix: number[][]): number {
  if (!matrix.flat().every(Number.isFinite)) return Infinity;
  return Math.max(0, ...eigenvalues(matrix).map(({ re, im }) => norm([re, im])));
}

export function inverseOf(matrix: number[][]): number[][] {
  return invert(new Matrix(matrix)).to2DArray();
}
