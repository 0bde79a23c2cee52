/** A fitted cluster, as plain data. */
export interface MixtureCluster {
  readonly weight: number;
  readonly center: Float64Array;
  readonly covariance: Float64Array;
  readonly variance: number;
  readonly parameters: unknown;
}

/** What EM gives, as plain data. */
export interface Mixture {
  readonly clusters: readonly MixtureCluster[];
  readonly history: readonly number[];
}
