// The kernels of assembly/polynomial.ts, written out for one basis. Both walk the tree of
// monomials, in which a child is its parent times one more variable, so Φ is never stored.

import { momentPlan } from "../../moment_plan.ts";
import type { Monomials } from "../../monomials.ts";
import {
  type Cursor,
  FIXED,
  fixed,
  type Lanes,
  lanesFor,
  LaneWriter,
  type Variable,
} from "./lanes.ts";
import { type Code, I32, int, V128, vector, WasmFunction, when } from "./wasm.ts";

const SHARED = {
  blocks: I32,
  count: I32,
  points: I32,
  d: I32,
  targets: I32,
  frame: I32,
  factors: I32,
  size: I32,
};

/** The variables that extend a monomial to its children, the last first. */
function extensions(monomial: readonly number[], dimension: number): number[] {
  return Array.from({ length: dimension - (monomial.at(-1) ?? 0) }, (_, i) => dimension - 1 - i);
}

function sumOfLanes(lanes: Lanes): Code {
  const half = lanes.length / 2;
  return half < 1
    ? lanes[0]
    : vector.add(sumOfLanes(lanes.slice(0, half)), sumOfLanes(lanes.slice(half)));
}

function indexer({ variables }: Monomials): (monomial: readonly number[]) => number {
  const indices = new Map(variables.map((monomial, m) => [monomial.join(), m]));
  return (monomial) => indices.get(monomial.join())!;
}

/** Σ w z^α for |α| ≤ 2q, and Σ w t_j z^α for |α| ≤ q: one multiplication for each. */
export function unrolledMoments(
  basis: Monomials,
  targets: number,
  fused: boolean,
): WebAssembly.Module {
  const { dimension: d, degree, size } = basis;
  const plan = momentPlan(basis, targets);
  const indexOf = indexer(basis);
  const kernel = new WasmFunction({ sums: I32, weights: I32, ...SHARED });
  const { sums, weights } = kernel.parameters;
  const writer = new LaneWriter(kernel, lanesFor(d), fused);
  const z = Array.from({ length: d }, () => writer.variable());
  const w = writer.variable();
  const terms = Array.from({ length: 2 * degree + 1 }, () => writer.variable());

  /** Adds a term, and all below it as far as the degree `top`, to their sums. */
  function descend(
    term: Lanes,
    monomial: number[],
    top: number,
    sumOf: (monomial: number[]) => number,
  ): Code {
    const addTo = (monomial: number[], add: (sum: Code) => Code): Code => {
      const address = FIXED.table + 16 * sumOf(monomial);
      return fixed.store(address, add(fixed.load(address)));
    };
    const children = extensions(monomial, d).map((j) => {
      const child = [...monomial, j];
      const next = terms[child.length];
      return child.length === top
        ? addTo(
          child,
          (sum) =>
            term.reduce((total, value, lane) => writer.mulAdd(value, z[j].get[lane], total), sum),
        )
        : [
          next.set((lane) => vector.mul(term[lane], z[j].get[lane])),
          descend(next.get, child, top, sumOf),
        ];
    });
    return [addTo(monomial, (sum) => vector.add(sumOfLanes(term), sum)), children];
  }

  const moment = (monomial: number[]): number =>
    plan.gram[size * indexOf(monomial.slice(0, degree)) + indexOf(monomial.slice(degree))];
  const cross = (j: number) => (monomial: number[]): number =>
    plan.pairs - (targets - j) * size + indexOf(monomial);
  return kernel.compile([
    int.clear(int.constant(FIXED.table), 16 * plan.pairs),
    writer.overBlocks(kernel.parameters, { d, rows: d + targets }, (cursor) => [
      w.set((lane) => vector.load(cursor.packed(weights), 16 * lane)),
      when(vector.any(w.get.reduce(vector.or)), [
        writer.whiten(cursor, z),
        descend(w.get, [], 2 * degree, moment),
        Array.from({ length: targets }, (_, j) => [
          terms[0].set((lane) => vector.mul(w.get[lane], cursor.point(d + j, lane))),
          descend(terms[0].get, [], degree, cross(j)),
        ]),
      ]),
    ]),
    Array.from(
      { length: plan.pairs },
      (_, k) => vector.storeSum(sums, 8 * k, fixed.load(FIXED.table + 16 * k)),
    ),
  ]);
}

/**
 * Writes ‖B φ − t‖² a target at a time, by Horner's rule: a monomial's value is its coefficient plus
 * Σ z_j · its j-th child's.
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
  const kernel = new WasmFunction({ out: I32, coefficients: I32, ...SHARED });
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
