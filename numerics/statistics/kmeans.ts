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
  // In two or three dimensions, a loop would cost more than the arithmetic.
  if (d === 2 || d === 3) {
    const x = a[i * d] - b[k * d];
    const y = a[i * d + 1] - b[k * d + 1];
    const z = d === 3 ? a[i * d + 2] - b[k * d + 2] : 0;
    return x * x + y * y + z * z;
  }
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

/** Moves each centre to the mean of its points, and returns how far each went. */
function moveCenters(
  points: Float64Array,
  labels: Int32Array,
  centers: Float64Array,
): Float64Array {
  const d = (points.length / labels.length) | 0;
  const means = new Float64Array(centers.length);
  const sizes = new Int32Array(centers.length / d);
  for (let i = 0; i < labels.length; i++) {
    const g = labels[i];
    sizes[g]++;
    for (let j = 0; j < d; j++) means[g * d + j] += points[i * d + j];
  }
  const moves = Float64Array.from(sizes, (size, g) => {
    for (let at = g * d; at < (g + 1) * d; at++) {
      means[at] = size > 0 ? means[at] / size : centers[at];
    }
    return Math.sqrt(squaredDistance(means, g, centers, g, d));
  });
  centers.set(means);
  return moves;
}

/**
 * Gives each point its nearest centre. A margin is a lower bound on how much nearer that is than
 * any other, and shrinks by its cluster's `losses`. While it is positive, the label cannot change.
 */
function assign(
  points: Float64Array,
  centers: Float64Array,
  { labels, margins }: { labels: Int32Array; margins: Float64Array },
  losses: Float64Array,
): void {
  const d = (points.length / labels.length) | 0;
  for (let i = 0; i < labels.length; i++) {
    if ((margins[i] -= losses[labels[i]]) > 0) continue;
    let first = Infinity;
    let second = Infinity;
    let label = labels[i];
    for (let g = 0; g < losses.length; g++) {
      const distance = squaredDistance(points, i, centers, g, d);
      if (distance >= second) continue;
      second = distance < first ? first : distance;
      if (distance < first) {
        first = distance;
        label = g;
      }
    }
    labels[i] = label;
    margins[i] = Math.sqrt(second) - Math.sqrt(first);
  }
}

/**
 * A label for each point. There are fewer clusters than asked if there are fewer distinct points.
 */
export const kmeans = scoped(function (points: Float64Array, options: KmeansOptions): Int32Array {
  const d = options.dimension;
  const labels = integers(points.length / d);
  if (options.clusters === 1) return labels;
  const centers = seedCenters(points, options);
  const settled = SETTLED * Math.sqrt(sumOfSquares(columnDeviations(points, d)));
  const margins = floats(labels.length);
  let losses = new Float64Array(centers.length / d);
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    assign(points, centers, { labels, margins }, losses);
    const moves = moveCenters(points, labels, centers);
    const longest = moves.reduce((a, b) => Math.max(a, b));
    if (longest <= settled) break;
    losses = moves.map((own) => own + longest);
  }
  return labels;
});
