import { columnDeviations, sumOfSquares } from "../linear/matrix.ts";
import { floats, integers, scoped } from "../memory/scratch.ts";
import type { Random } from "./random.ts";

export interface KmeansOptions {
  readonly dimension: number;
  readonly clusters: number;
  readonly random: Random;
}

const MAX_ITERATIONS = 100;

/** Lloyd's iterations end when no centre moves by more than this share of the data's spread. */
const SETTLED = 3e-3;

function squaredDistance(
  a: Float64Array,
  i: number,
  b: Float64Array,
  k: number,
  d: number,
): number {
  let sum = 0;
  for (let j = 0; j < d; j++) {
    const gap = a[i * d + j] - b[k * d + j];
    sum += gap * gap;
  }
  return sum;
}

/** k-means++: each centre is a point, drawn in proportion to its squared distance from the rest. */
const seedCenters = scoped(function (points: Float64Array, options: KmeansOptions): Float64Array {
  const { dimension: d, clusters, random } = options;
  const count = points.length / d;
  const nearest = floats(count).fill(Infinity);
  const centers: number[] = [];
  let chosen = Math.floor(random.uniform() * count);
  for (let g = 0; g < clusters && nearest[chosen] > 0; g++) {
    centers.push(...points.subarray(chosen * d, (chosen + 1) * d));
    for (let i = 0; i < count; i++) {
      nearest[i] = Math.min(nearest[i], squaredDistance(points, i, points, chosen, d));
    }
    chosen = random.choose(nearest);
  }
  return Float64Array.from(centers);
});

/** Moves each centre to the mean of its points, and returns the longest move. */
function moveCenters(points: Float64Array, labels: Int32Array, centers: Float64Array): number {
  const d = points.length / labels.length;
  const means = new Float64Array(centers.length);
  const sizes = new Int32Array(centers.length / d);
  for (let i = 0; i < labels.length; i++) {
    sizes[labels[i]]++;
    for (let j = 0; j < d; j++) means[labels[i] * d + j] += points[i * d + j];
  }
  let longest = 0;
  sizes.forEach((size, g) => {
    for (let at = g * d; at < (g + 1) * d; at++) {
      means[at] = size > 0 ? means[at] / size : centers[at];
    }
    longest = Math.max(longest, squaredDistance(means, g, centers, g, d));
  });
  centers.set(means);
  return Math.sqrt(longest);
}

/**
 * A label for each point. There are fewer clusters than asked if there are fewer distinct points.
 */
export const kmeans = scoped(function (points: Float64Array, options: KmeansOptions): Int32Array {
  const d = options.dimension;
  const labels = integers(points.length / d);
  if (options.clusters === 1) return labels;
  const centers = seedCenters(points, options);
  const clusters = centers.length / d;
  const settled = SETTLED * Math.sqrt(sumOfSquares(columnDeviations(points, d)));
  // A lower bound on how much nearer a point's centre is than any other. While it is positive,
  // the label cannot change.
  const margins = floats(labels.length);
  let moved = 0;
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    for (let i = 0; i < labels.length; i++) {
      if ((margins[i] -= 2 * moved) > 0) continue;
      let first = Infinity;
      let second = Infinity;
      for (let g = 0; g < clusters; g++) {
        const distance = squaredDistance(points, i, centers, g, d);
        if (distance >= second) continue;
        second = Math.max(first, distance);
        if (distance < first) [first, labels[i]] = [distance, g];
      }
      margins[i] = Math.sqrt(second) - Math.sqrt(first);
    }
    moved = moveCenters(points, labels, centers);
    if (moved <= settled) break;
  }
  return labels;
});
