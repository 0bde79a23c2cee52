// Where gates start. Gaussian regions with one shared covariance Σ have the posterior softmax(B z),
// in which row g of B is (log π_g − ½ c_gᵀ Σ⁻¹ c_g, Σ⁻¹ c_g).

import { noScaling } from "../../../model/scaling.ts";
import { columnMeans, dot, multiply, takeRows, toRows } from "../../../numerics/linear/matrix.ts";
import { covarianceOf, type Sample, sampleOf } from "../../../numerics/linear/regression.ts";
import { cholesky, choleskySolve } from "../../../numerics/linear/triangular.ts";
import { mean } from "../../../numerics/statistics/descriptive.ts";
import { kmeans } from "../../../numerics/statistics/kmeans.ts";
import { randomStream } from "../../../numerics/statistics/random.ts";
import { groupBy } from "../../../support/group_by.ts";
import { complete } from "../../../support/work.ts";
import { findPartition } from "../../em/partition.ts";
import { denseWeights } from "../../em/trainer.ts";
import { rowsWhere } from "../../folds.ts";
import { edmd } from "../../predictors/edmd.ts";
import { resolveOptions, settingsOf } from "../../settings.ts";

export type GateStart = "k-means" | "em";

/** The regressors along a track, of which the first `states` are the state's. */
interface Visited {
  readonly points: Sample;
  readonly rows: Int32Array;
  readonly states: number;
}

/** Added to Σ, in whitened units. A sharp gate has no gradient away from its edge. */
const SOFTNESS = 0.3;

/** The clusters that EM finds with local linear operators, as a label for each point. */
function emLabels(
  { points: { values, width }, rows, states }: Visited,
  clusters: number,
  seed: number,
): { points: Sample; labels: Int32Array } {
  const linked = rowsWhere(rows.length, (k) => rows[k + 1] === rows[k] + 1);
  const x = takeRows(values, width, linked);
  const { values: y } = sampleOf(
    linked.length,
    states,
    (k, row) => row.set(values.subarray((linked[k] + 1) * width, (linked[k] + 1) * width + states)),
  );
  const carried = Array.from({ length: width - states }, (_, j) => states + j);
  const { components } = complete(findPartition(
    {
      count: linked.length,
      dimension: width,
      outputs: states,
      x,
      y,
      carried,
      scaling: noScaling(width),
    },
    settingsOf(resolveOptions({ predictor: edmd({ degree: 1 }), iterations: 15, seed }), {
      clusters,
    }),
  ));
  const weights = components.map(({ responsibilities }) =>
    denseWeights(responsibilities, new Float64Array(linked.length))
  );
  const labels = linked.map((_, k) =>
    weights.reduce((best, own, g) => own[k] > weights[best][k] ? g : best, 0)
  );
  return { points: { values: x, width }, labels };
}

function gatesOf({ values, width }: Sample, labels: Int32Array): Float64Array {
  const members = [...new Set(labels)].map((label) =>
    rowsWhere(labels.length, (k) => labels[k] === label)
  );
  const covariance = new Float64Array(width * width).map((_, at) =>
    at % (width + 1) === 0 ? SOFTNESS : 0
  );
  const centers = members.map((rows) => {
    const own = takeRows(values, width, rows);
    covarianceOf({ values: own, width }).forEach((entry, at) =>
      covariance[at] += entry * rows.length / labels.length
    );
    return columnMeans(own, width);
  });
  cholesky(covariance, width);
  return sampleOf(members.length, width + 1, (g, gate) => {
    const slope = centers[g].slice();
    choleskySolve(covariance, width, slope);
    gate.set(slope, 1);
    gate[0] = Math.log(members[g].length / labels.length) -
      slope.reduce((sum, entry, j) => sum + entry * centers[g][j], 0) / 2;
  }).values;
}

export function startGates(
  visited: Visited,
  { clusters, gateStart, seed }: { clusters: number; gateStart: GateStart; seed: number },
): Float64Array {
  const { points } = visited;
  if (gateStart === "em" && visited.states > 0) {
    const found = emLabels(visited, clusters, seed);
    if (new Set(found.labels).size > 1) return gatesOf(found.points, found.labels);
  }
  return gatesOf(
    points,
    kmeans(points.values, {
      dimension: points.width,
      clusters,
      random: randomStream(seed, "gates"),
    }),
  );
}

/**
 * How far apart the halves of a cluster start: the gap in their scores, one deviation from the cut.
 */
const PARTING = 0.5;

/**
 * Cuts the heaviest clusters in two, until there are so many. Each cut runs across a random blend
 * of the gates' own directions, which have found where the dynamics change. Gives each one's
 * parent.
 */
export function splitGates(
  start: Float64Array,
  { values, width }: Sample,
  { clusters, seed }: { clusters: number; seed: number },
): { gates: Float64Array; parents: number[] } {
  const random = randomStream(seed, "cuts");
  const gates = toRows(start, width + 1);
  const parents = gates.map((_, g) => g);
  const points = toRows(values, width).map((point) => [1, ...point]);
  const middle = gates[0].map((_, j) => mean(gates.map((gate) => gate[j])));
  const spreads = gates.map((gate) => gate.map((entry, j) => entry - middle[j]));
  while (gates.length < clusters) {
    const cells = groupBy(points, (point) => {
      const scores = gates.map((gate) => dot(gate, point));
      return scores.indexOf(Math.max(...scores));
    });
    const [g, cell] = [...cells].reduce((a, b) => b[1].length > a[1].length ? b : a);
    const blend = multiply([spreads.map(random.normal)], spreads)[0].with(0, 0);
    const wobble = 0.3 * Math.hypot(...blend) / Math.sqrt(width) || 1;
    const direction = blend.map((entry, j) => j === 0 ? 0 : entry + wobble * random.normal());
    const along = cell.map((point) => dot(direction, point));
    const center = mean(along);
    const deviation = Math.sqrt(mean(along.map((value) => (value - center) ** 2))) || 1;
    const cut = direction.with(0, -center).map((entry) => entry * PARTING / deviation);
    const parent = gates[g].with(0, gates[g][0] - Math.LN2);
    gates[g] = parent.map((entry, j) => entry - cut[j]);
    gates.push(parent.map((entry, j) => entry + cut[j]));
    parents.push(parents[g]);
  }
  return { gates: Float64Array.from(gates.flat()), parents };
}
