import { atan2, cos, log, norm, pow, sin } from "../elementary.ts";
import { type Complex, eigenvalues } from "../linear/eigen.ts";

export const complex = (re: number, im: number = 0): Complex => ({ re, im });

/** e^(i angle) */
export const phasor = (angle: number): Complex => complex(cos(angle), sin(angle));

export const plus = (a: Complex, b: Complex): Complex => complex(a.re + b.re, a.im + b.im);
export const minus = (a: Complex, b: Complex): Complex => complex(a.re - b.re, a.im - b.im);
export const scaled = ({ re, im }: Complex, factor: number): Complex =>
  complex(factor * re, factor * im);
export const magnitude = ({ re, im }: Complex): number => norm([re, im]);
export const logOf = (z: Complex): Complex => complex(log(magnitude(z)), atan2(z.im, z.re));

export function times(a: Complex, b: Complex): Complex {
  return complex(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re);
}

export function over(a: Complex, b: Complex): Complex {
  return scaled(times(a, complex(b.re, -b.im)), 1 / (b.re * b.re + b.im * b.im));
}

/** The coefficients of Π (x − root), the highest power first. */
export function polynomialWith(roots: readonly Complex[]): Complex[] {
  return roots.reduce(
    (product, root) =>
      [...product, complex(0)].map((own, k) =>
        k > 0 ? minus(own, times(root, product[k - 1])) : own
      ),
    [complex(1)],
  );
}

/** The roots of a polynomial, as the eigenvalues of its balanced companion matrix. */
export function rootsOf([leading, ...rest]: readonly number[]): Complex[] {
  if (rest.at(-1) === 0) return [...rootsOf([leading, ...rest.slice(0, -1)]), complex(0)];
  const size = pow(Math.abs(rest.at(-1)! / leading), 1 / rest.length);
  const companion = rest.map((_, i) =>
    rest.map((entry, j) => i === 0 ? -entry / leading / pow(size, j + 1) : Number(j === i - 1))
  );
  return eigenvalues(companion).map((root) => scaled(root, size));
}

/**
 * Solves A X = B by elimination, in place, for rows that hold A and then B. It skips zeros, so a
 * delay line costs little. Gives the rows of X.
 */
export function solveComplex(re: Float64Array[], im: Float64Array[]): Complex[][] {
  const n = re.length;
  const entry = (i: number, j: number): Complex => complex(re[i][j], im[i][j]);
  const subtract = (i: number, factor: Complex, k: number, from: number): void => {
    for (let j = from; j < re[i].length; j++) {
      re[i][j] -= factor.re * re[k][j] - factor.im * im[k][j];
      im[i][j] -= factor.re * im[k][j] + factor.im * re[k][j];
    }
  };
  for (let k = 0; k < n; k++) {
    const size = (i: number): number => Math.abs(re[i][k]) + Math.abs(im[i][k]);
    let pivot = k;
    for (let i = k + 1; i < n; i++) if (size(i) > size(pivot)) pivot = i;
    for (const rows of [re, im]) [rows[k], rows[pivot]] = [rows[pivot], rows[k]];
    for (let i = k + 1; i < n; i++) {
      if (size(i) > 0) subtract(i, over(entry(i, k), entry(k, k)), k, k);
    }
  }
  for (let k = n - 1; k >= 0; k--) {
    for (let i = 0; i < k; i++) subtract(i, over(entry(i, k), entry(k, k)), k, n);
  }
  return re.map((row, i) =>
    Array.from(row.subarray(n), (_, j) => over(entry(i, n + j), entry(i, i)))
  );
}
