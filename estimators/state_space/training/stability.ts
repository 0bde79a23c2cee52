import { eigentriples } from "../../../numerics/linear/eigen.ts";
import { toRows } from "../../../numerics/linear/matrix.ts";
import { type Network, shapeOf } from "../network.ts";

/**
 * The linear network with each pole outside the unit circle mirrored to the inside. A spare pole
 * often lands just outside, where a short window cannot tell it from its mirror image.
 */
export function stabilised(network: Network): Network {
  const { size, integrating: { length: first } } = network.structure;
  const { width } = shapeOf(network, "dynamics");
  const linear = network.dynamics.linear.slice();
  const block = toRows(linear, width).slice(first).map((row) => row.slice(1 + first, 1 + size));
  for (const { value, left, right } of block.length > 0 ? eigentriples(block) : []) {
    const excess = 1 - 1 / (value.re ** 2 + value.im ** 2);
    if (!(excess > 0)) continue;
    right.forEach((r, i) => {
      const re = value.re * r.re - value.im * r.im;
      const im = value.re * r.im + value.im * r.re;
      left.forEach((l, j) =>
        linear[(first + i) * width + 1 + first + j] -= excess * (re * l.re - im * l.im)
      );
    });
  }
  return linear.every(Number.isFinite)
    ? { ...network, dynamics: { ...network.dynamics, linear } }
    : network;
}
