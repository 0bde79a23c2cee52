import { regressorCount, type StateSpace } from "../../../model/refined/state_space.ts";
import { type Complex, eigenvalues, spectralRadius } from "../../../numerics/linear/eigen.ts";
import { multiply, toRows } from "../../../numerics/linear/matrix.ts";

/** A + E W₀ as rows, for a model whose correction is linear. */
export function linearMap(space: StateSpace): number[][] {
  const width = regressorCount(space);
  const [{ directions, global }] = space.corrections;
  const learnt = multiply(
    toRows(directions, directions.length / space.size),
    toRows(global, width),
  );
  return toRows(space.base, width).map((row, i) => row.map((entry, j) => entry + learnt[i][j]));
}

function stateBlock({ size, integrators }: StateSpace, map: number[][]): number[][] {
  return map.slice(integrators).map((row) => row.slice(1, 1 + size - integrators));
}

/** The integrators aside. */
export function polesOf(space: StateSpace, map: number[][]): Complex[] {
  return eigenvalues(stateBlock(space, map));
}

/** The most that a step of this map multiplies a motion by, likewise. */
export function growthOf(space: StateSpace, map: number[][]): number {
  return spectralRadius(stateBlock(space, map));
}

/** A stable map may be this slow. One that is slower, or unstable, is shrunk to the second. */
const GROWTH = { most: 1 - 1e-5, shrunk: 0.99 };

export function stabilised(space: StateSpace, map: number[][]): number[][] {
  const { size, integrators } = space;
  const growth = growthOf(space, map);
  if (growth <= GROWTH.most) return map;
  return map.map((row, i) =>
    row.map((entry, j) =>
      i >= integrators && j >= 1 && j <= size - integrators ? entry * GROWTH.shrunk / growth : entry
    )
  );
}
