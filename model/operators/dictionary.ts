/** Functions for EDMD to use beside the constant and the state, which it always has. */
export interface Dictionary {
  /** Identifies it in model files, so it should state any options. */
  readonly name: string;
  /** How many functions there are of so many variables. */
  size(dimension: number): number;
  /** Writes their values at z: the offset from the cluster's centre, in its standard deviations. */
  lift(z: Float64Array, out: Float64Array): void;
}
