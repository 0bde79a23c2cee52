import { normalTail } from "./distributions.ts";

/** The sizes up to which the test is exact, as in SciPy. Equal pairs count as ties. */
const EXACT_UP_TO = { untied: 50, tied: 13 };

/** The share of all sign patterns whose negative ranks sum to at most `sum`. */
function exactTail(ranks: readonly number[], sum: number): number {
  // Tied ranks end in a half, so everything is doubled.
  const shares = new Float64Array(2 * sum + 1);
  shares[0] = 1;
  for (const rank of ranks) {
    for (let total = 2 * sum; total >= 0; total--) {
      shares[total] = (shares[total] + (shares[total - 2 * rank] ?? 0)) / 2;
    }
  }
  return shares.reduce((tail, share) => tail + share);
}

/**
 * The two-sided p-value of Wilcoxon's signed-rank test on paired values. Equal pairs are dropped,
 * two infinite values are equal, and one infinite value makes the largest difference.
 */
export function wilcoxon(a: readonly number[], b: readonly number[]): number {
  const differences = a.flatMap((value, i) => value === b[i] ? [] : [value - b[i]]);
  if (differences.length < 2) return 1;
  const sizes = differences.map(Math.abs).sort((x, y) => x === y ? 0 : x - y);
  const ranks = differences.map((difference) => {
    const size = Math.abs(difference);
    return 1 + (sizes.indexOf(size) + sizes.lastIndexOf(size)) / 2;
  });
  const total = ranks.length * (ranks.length + 1) / 2;
  const negative = ranks.reduce((sum, rank, i) => differences[i] < 0 ? sum + rank : sum, 0);
  const smaller = Math.min(negative, total - negative);
  const hasTies = new Set(sizes).size < a.length;
  const tail = a.length <= EXACT_UP_TO[hasTies ? "tied" : "untied"]
    ? exactTail(ranks, smaller)
    : normalTail((total - 2 * smaller) / Math.hypot(...ranks));
  return Math.min(1, 2 * tail);
}
