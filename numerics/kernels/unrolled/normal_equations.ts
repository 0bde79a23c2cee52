import { momentPlan } from "../../moment_plan.ts";
import type { Monomials } from "../../monomials.ts";
import { FIXED, fixed, LaneWriter } from "./lanes.ts";
import { type Code, I32, int, V128, vector, WasmFunction } from "./wasm.ts";

/**
 * Solves G B = C from the sums of `weightedMoments`, by Cholesky's G = Uᵀ U on the rows of [G C].
 * It writes B, a row for each target, and then the smallest pivot relative to its diagonal entry.
 */
export function unrolledSolve(
  basis: Monomials,
  targets: number,
  fused: boolean,
): WebAssembly.Module {
  const { size } = basis;
  const plan = momentPlan(basis, targets);
  const kernel = new WasmFunction({ out: I32, sums: I32 });
  const { out, sums } = kernel.parameters;
  const pairs = Math.ceil((size + targets) / 2);
  const writer = new LaneWriter(kernel, pairs, fused);
  const row = Array.from({ length: pairs }, () => kernel.local(V128));
  const [smallest, factor] = [V128, V128].map((type) => kernel.local(type));

  const sumAt = (k: number, j: number): number =>
    FIXED.table +
    8 * (j < size
        ? plan.gram[k * size + j]
        : plan.pairs - (targets - Math.min(j - size, targets - 1)) * size + k);
  const upper = (k: number, j: number): number =>
    FIXED.table + 16 * (Math.ceil(plan.pairs / 2) + k * pairs) + 8 * j;
  const solution = (j: number, k: number): number => upper(size, j * size + k);
  const range = (from: number, to: number): number[] =>
    Array.from({ length: to - from }, (_, i) => from + i);

  // U_kj = (G_kj − Σ_{i<k} U_ik U_ij) / U_kk, two columns at a time.
  const eliminate = (k: number): Code => {
    const columns = range(k >> 1, pairs);
    const pivot = vector.spread(row[k >> 1].get, k % 2);
    return [
      columns.map((p) =>
        row[p].set(
          vector.loadSecond(int.constant(0), sumAt(k, 2 * p + 1), fixed.splat(sumAt(k, 2 * p))),
        )
      ),
      range(0, k).map((i) => [
        factor.set(vector.negate(fixed.splat(upper(i, k)))),
        columns.map((p) =>
          row[p].set(writer.mulAdd(factor.get, fixed.load(upper(i, 2 * p)), row[p].get))
        ),
      ]),
      smallest.set(vector.min(smallest.get, vector.div(pivot, fixed.splat(sumAt(k, k))))),
      factor.set(vector.div(vector.constant(1), vector.sqrt(pivot))),
      columns.map((p) => fixed.store(upper(k, 2 * p), vector.mul(row[p].get, factor.get))),
    ];
  };

  // B_jk = (U_k,size+j − Σ_{i>k} U_ki B_ji) / U_kk.
  const substitute = (k: number): Code =>
    range(0, targets).map((j) => {
      const sum = range(k + 1, size).reduceRight(
        (sum, i) => writer.mulAdd(fixed.splat(upper(k, i)), fixed.splat(solution(j, i)), sum),
        vector.negate(fixed.splat(upper(k, size + j))),
      );
      return vector.storeFirst(
        int.constant(0),
        solution(j, k),
        vector.negate(vector.div(sum, fixed.splat(upper(k, k)))),
      );
    });

  return kernel.compile([
    int.copy(int.constant(FIXED.table), sums, 8 * plan.pairs),
    smallest.set(vector.constant(1)),
    range(0, size).map(eliminate),
    range(0, size).reverse().map(substitute),
    int.copy(out, int.constant(solution(0, 0)), 8 * targets * size),
    vector.storeFirst(out, 8 * targets * size, smallest.get),
  ]);
}
