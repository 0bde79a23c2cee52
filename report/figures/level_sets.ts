// Level sets of a function on a grid, by marching triangles.

export type Point = readonly [x: number, y: number];

/** A value at a place of the plane. */
export interface Node<Value> {
  readonly point: Point;
  readonly value: Value;
}

/** Each cell of a square grid, given row by row, as two triangles. */
export function trianglesOf<Item>(nodes: readonly Item[]): Item[][] {
  const side = Math.sqrt(nodes.length);
  return nodes.flatMap((node, at) =>
    at % side === side - 1 || at >= nodes.length - side ? [] : [
      [node, nodes[at + 1], nodes[at + side]],
      [nodes[at + 1], nodes[at + side + 1], nodes[at + side]],
    ]
  );
}

/**
 * The ends of the piece on which a function that is linear on this triangle is 0, if there is one.
 */
export function zeroPiece(corners: readonly Node<number>[]): Point[] {
  return corners.flatMap(({ point: [x, y], value }, k): Point[] => {
    const { point: [nextX, nextY], value: next } = corners[(k + 1) % 3];
    if (!(value < 0 !== next < 0 && Number.isFinite(value - next))) return [];
    const share = value / (value - next);
    return [[x + share * (nextX - x), y + share * (nextY - y)]];
  });
}
