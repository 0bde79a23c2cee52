// The `squaredResiduals` of assembly/polynomial.ts written out for one basis, and a screen for it.

import type { Monomials } from "../../monomials.ts";
import { type Cursor, FIXED, fixed, lanesFor, LaneWriter, type Variable } from "./lanes.ts";
import { extensions, indexer, POLYNOMIAL_PARAMETERS } from "./monomial_tree.ts";
import { type Code, I32, int, V128, vector, WasmFunction, when } from "./wasm.ts";

/**
 * Writes ‖B φ − t‖² a target at a time, by Horner's rule: a monomial's value is its coefficient
 * plus Σ z_j · its j-th child's.
 */
function residualWriter(basis: Monomials, writer: LaneWriter): {
  total: Variable;
  start(cursor: Cursor): Code;
  addTarget(cursor: Cursor, target: number, isFirst: boolean): Code;
} {
  const { dimension: d, degree, size } = basis;
  const indexOf = indexer(basis);
  const z = Array.from({ length: d }, () => writer.variable());
  const total = writer.variable();
  const values = Array.from({ length: degree }, () => writer.variable());
  const [residual] = values;

  function evaluate(monomial: number[], target: number): Code {
    const value = values[monomial.length];
    const address = (monomial: number[]): number =>
      FIXED.table + 8 * (target * size + indexOf(monomial));
    const children = extensions(monomial, d).map((j, i) => {
      const child = [...monomial, j];
      const sum = (lane: number): Code =>
        i === 0 ? fixed.splat(address(monomial)) : value.get[lane];
      const add = (factor: (lane: number) => Code): Code =>
        value.set((lane) => writer.mulAdd(z[j].get[lane], factor(lane), sum(lane)));
      return child.length === degree
        ? writer.withNumber(address(child), (coefficient) => add(() => coefficient))
        : [evaluate(child, target), add((lane) => values[child.length].get[lane])];
    });
    return children;
  }

  return {
    total,
    start: (cursor) => writer.whiten(cursor, z),
    addTarget: (cursor, target, isFirst) => [
      evaluate([], target),
      residual.set((lane) => vector.sub(residual.get[lane], cursor.point(d + target, lane))),
      total.set((lane) =>
        isFirst
          ? vector.mul(residual.get[lane], residual.get[lane])
          : writer.mulAdd(residual.get[lane], residual.get[lane], total.get[lane])
      ),
    ],
  };
}

export function unrolledResiduals(
  basis: Monomials,
  targets: number,
  fused: boolean,
): WebAssembly.Module {
  const { dimension: d, size } = basis;
  const kernel = new WasmFunction({ out: I32, coefficients: I32, ...POLYNOMIAL_PARAMETERS });
  const { out, coefficients } = kernel.parameters;
  const writer = new LaneWriter(kernel, lanesFor(d), fused);
  const { total, start, addTarget } = residualWriter(basis, writer);
  return kernel.compile([
    int.copy(int.constant(FIXED.table), coefficients, 8 * targets * size),
    writer.overBlocks(kernel.parameters, { d, rows: d + targets }, (cursor) => [
      start(cursor),
      Array.from({ length: targets }, (_, j) => addTarget(cursor, j, j === 0)),
      writer.each((lane) => vector.store(cursor.packed(out), 16 * lane, total.get[lane])),
    ]),
  ]);
}

/**
 * Drops from the list each block in which every ‖B φ − t‖² reaches the block's limit, and returns
 * how many remain. It stops at the first point that is below, and at the first target that takes a
 * sum above. The last target goes first: it is often a velocity, whose error is the larger.
 */
export function unrolledScreen(
  basis: Monomials,
  targets: number,
  fused: boolean,
): WebAssembly.Module {
  const { dimension: d, size } = basis;
  const kernel = new WasmFunction({
    limits: I32,
    coefficients: I32,
    blocks: I32,
    count: I32,
    points: I32,
    frame: I32,
  });
  const { limits, coefficients, blocks } = kernel.parameters;
  const writer = new LaneWriter(kernel, lanesFor(d), fused);
  const { total, start, addTarget } = residualWriter(basis, writer);
  const limit = kernel.local(V128);
  const [stays, kept] = [I32, I32].map((type) => kernel.local(type));
  const isAnyBelow = int.not(
    vector.all(total.get.map((sum) => vector.atLeast(sum, limit.get)).reduce(vector.and)),
  );
  const tryTarget = (cursor: Cursor, j: number): Code => [
    addTarget(cursor, j, j === targets - 1),
    when(isAnyBelow, j > 0 ? tryTarget(cursor, j - 1) : stays.set(int.constant(1))),
  ];
  return kernel.compile([
    int.copy(int.constant(FIXED.table), coefficients, 8 * targets * size),
    writer.overBlocks(
      kernel.parameters,
      { d, rows: d + targets },
      (cursor) => when(int.not(stays.get), [start(cursor), tryTarget(cursor, targets - 1)]),
      (entry, block, parts) => [
        limit.set(vector.loadSplat(int.index(limits, entry, 8), 0)),
        stays.set(int.constant(0)),
        parts,
        int.store(int.index(blocks, kept.get, 4), block),
        kept.set(int.index(kept.get, stays.get, 1)),
      ],
    ),
  ], kept.get);
}
