import signedRankTest from "@stdlib/stats-wilcoxon";

// The size up to which SciPy's test is exact in spite of ties or zeros.
const EXACT_WITH_TIES = 13;

/** The share of all sign patterns whose rank sum is as far from the middle as the one observed. */
function enumerate(signedRanks: readonly number[]): number {
  let sums = [0];
  for (const rank of signedRanks) sums = sums.flatMap((sum) => [sum + rank, sum - rank]);
  const observed = Math.abs(signedRanks.reduce((sum, rank) => sum + rank));
  return sums.filter((sum) => Math.abs(sum) >= observed).length / sums.length;
}

/**
 * The two-sided p-value of Wilcoxon's signed-rank test on paired values. Equal pairs are dropped,
 * two infinite values are equal, and one infinite value makes the largest difference.
 */
export function wilcoxon(a: readonly number[], b: readonly number[]): number {
  const differences = a.flatMap((value, i) => value === b[i] ? [] : [value - b[i]]);
  if (differences.length < 2) return 1;
  const sizes = differences.map(Math.abs).sort((x, y) => x === y ? 0 : x - y);
  const signedRanks = differences.map((difference) => {
    const size = Math.abs(difference);
    return Math.sign(difference) * (1 + (sizes.indexOf(size) + sizes.lastIndexOf(size)) / 2);
  });
  const hasTies = new Set(sizes).size < a.length;
  // The library would approximate here, which changes verdicts at ten seeds.
  if (hasTies && a.length <= EXACT_WITH_TIES) return enumerate(signedRanks);
  const withZeros = a.map((_, i) => signedRanks[i] ?? 0);
  const { pValue } = signedRankTest(withZeros, { correction: false });
  // The library's sums leave noise in the last digits, and can pass 1.
  return Math.min(1, Number(pValue.toPrecision(12)));
}
