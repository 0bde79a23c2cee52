import { cholesky, choleskySolve } from "../../numerics/linear/triangular.ts";
import { smallArray } from "../../numerics/memory/small_array.ts";
import { type Gaussian, gaussian } from "../../numerics/statistics/gaussian.ts";

/** The priors c ~ N(μ₀, Λ₀⁻¹) and Σ ~ inverse Wishart(ψ₀ I, d + 2). */
export interface RegionPrior {
  /** μ₀ */
  readonly mean: Float64Array;
  readonly psi0: number;
}

const LAMBDA0 = 0.01;
const JITTER = 1e-6;

/**
 * The MAP update of a cluster's Gaussian, from Σ r u uᵀ with u = (1, x − origin). The origin is the
 * previous centre, or μ₀ when there is none.
 */
export function updateRegion(
  moments: Float64Array,
  prior: RegionPrior,
  previous?: Gaussian,
): Gaussian {
  const d = prior.mean.length;
  const origin = previous?.center ?? prior.mean;
  const mass = moments[0];

  // c = (Λ₀ + R S)⁻¹ (Λ₀ μ₀ + S Σ r x), multiplied through by Σ = S⁻¹ and taken from the origin.
  const shift = smallArray(d);
  const system = smallArray(d * d);
  for (let j = 0; j < d; j++) {
    shift[j] = moments[j + 1];
    for (let k = 0; previous && k < d; k++) {
      system[j * d + k] = LAMBDA0 * previous.covariance[j * d + k];
      shift[j] += system[j * d + k] * (prior.mean[k] - origin[k]);
    }
    // The second term only matters where Σ is so large that rounding makes it indefinite.
    system[j * d + j] += mass + 1e-14 * system[j * d + j];
  }
  cholesky(system, d);
  choleskySolve(system, d, shift);

  // Σ = (ψ₀ I + Σ r (x − c)(x − c)ᵀ) / (ν₀ + R + d + 1) + jitter
  const covariance = smallArray(d * d);
  const center = smallArray(d);
  const nu0 = d + 2;
  for (let j = 0; j < d; j++) {
    center[j] = origin[j] + shift[j];
    for (let k = 0; k <= j; k++) {
      let scatter = moments[(j + 1) * (d + 1) + k + 1] - moments[j + 1] * shift[k] -
        shift[j] * moments[k + 1] + mass * shift[j] * shift[k];
      if (j === k) scatter = Math.max(scatter, 0) + prior.psi0;
      covariance[j * d + k] = covariance[k * d + j] = scatter / (nu0 + mass + d + 1);
    }
    covariance[j * d + j] += JITTER;
  }
  return gaussian(center, covariance);
}
