// The `weightedMoments` of assembly/polynomial.ts, written out for one basis.

import { momentPlan } from "../../moment_plan.ts";
import type { Monomials } from "../../monomials.ts";
import { FIXED, fixed, type Lanes, lanesFor, LaneWriter } from "./lanes.ts";
import { extensions, indexer, POLYNOMIAL_PARAMETERS } from "./monomial_tree.ts";
import { type Code, I32, int, vector, WasmFunction, when } from "./wasm.ts";

function sumOfLanes(lanes: Lanes): Code {
  const half = lanes.length / 2;
  return half < 1
    ? lanes[0]
    : vector.add(sumOfLanes(lanes.slice(0, half)), sumOfLanes(lanes.slice(half)));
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
  const kernel = new WasmFunction({ sums: I32, weights: I32, ...POLYNOMIAL_PARAMETERS });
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
