// A model's attractors over its data, their basins, and the level sets of their eigenfunctions.

import { supportedCount } from "../../attractors/attractors.ts";
import type { Portrait } from "../../attractors/portrait.ts";
import { spacedRows } from "../../estimators/folds.ts";
import { usualRanges } from "../../model/usual_sizes.ts";
import { magnitude } from "../../numerics/frequency/complex.ts";
import type { Complex } from "../../numerics/linear/eigen.ts";
import { quantile } from "../../numerics/statistics/descriptive.ts";
import { type Figure, fitText, panel, type PanelOptions, Plot } from "./canvas.ts";
import { type Node, type Point, trianglesOf, zeroPiece } from "./level_sets.ts";
import { COLORS, INK } from "./palette.ts";
import { type Projection, projectionsOf } from "./projection.ts";

/** What a start leads to. */
interface Place {
  readonly basin?: number;
  /** In turns. */
  readonly phase?: number;
  /** The logarithm of the isostable's magnitude. */
  readonly level?: number;
}

const MOST = { data: 1500, path: 3000 };

/**
 * The starts that are followed, within the work that is given. A few are tried to tell their cost.
 */
const STARTS = {
  tried: 8,
  plane: { least: 16 * 16, most: 80 * 80 },
  scattered: { least: 60, most: 400 },
};
const LEVELS = 8;

/**
 * Isostables are evenly spaced, as far as this share of the starts. They crowd at a basin's edge.
 */
const DRAWN_SHARE = 0.7;
const GAP: Point = [NaN, NaN];

const colorOf = (basin: number): string => COLORS[[1, 0, 3, 5, 4, 2][basin % 6]];

/** Halfway to white. */
const tint = (color: string): string =>
  color.replace(/\w\w/g, (part) => ((parseInt(part, 16) + 255) >> 1).toString(16));

function placeOf(portrait: Portrait, state: Float64Array): Place {
  const { basin, valueOf } = portrait.locate(state);
  if (basin === undefined) return {};
  const { limit, eigenfunctions } = portrait.found[basin];
  const rates = eigenfunctions.slice(0, supportedCount(portrait.flow, limit)).map(({ rate }) =>
    rate
  );
  const places = [rates.findIndex(({ im }) => im > 0), rates.findIndex(({ re }) => re < 0)];
  const values = new Map<number, Complex>();
  for (const k of new Set(places)) if (k >= 0) values.set(k, valueOf(k));
  const [turning, decaying] = places.map((k) => values.get(k));
  return {
    basin,
    phase: turning && Math.atan2(turning.im, turning.re) / (2 * Math.PI),
    level: decaying && Math.log(magnitude(decaying)),
  };
}

function affordable(
  portrait: Portrait,
  work: number,
  { least, most }: typeof STARTS.plane,
): number {
  const { flow, starts } = portrait;
  const before = flow.steps;
  for (const k of spacedRows(starts.length, STARTS.tried)) placeOf(portrait, starts[k].state);
  const each = flow.cost * (flow.steps - before) / STARTS.tried;
  return Math.max(least, Math.min(most, Math.floor(work / each)));
}

/** One path of round dots is far smaller than a circle for each point. */
function dots(points: readonly Point[], stroke: string, strokeWidth: number): Plot.Markish {
  return Plot.line(points.flatMap((point) => [point, GAP]), { stroke, strokeWidth, clip: true });
}

function attractorMarks(portrait: Portrait, view: Projection, stroke?: string): Plot.Markish[] {
  const rests = portrait.rests.map(({ state, isStable }) => ({
    point: view.pointOf(state),
    isStable,
  }));
  return [
    portrait.found.map(({ limit }, basin) => {
      if (limit.kind === "equilibrium") return;
      const isCycle = limit.kind === "cycle";
      const steps = isCycle ? Math.ceil(2 * Math.PI / limit.rhythms[0].frequency) + 1 : MOST.path;
      const { points, isCurve } = view.pathFrom(limit.states[0], Math.min(steps, MOST.path));
      const color = stroke ?? colorOf(basin);
      return isCurve
        ? Plot.line(points, { stroke: color, strokeWidth: isCycle ? 2 : 0.5, clip: true })
        : dots(points, color, isCycle ? 7 : 2);
    }),
    Plot.dot(rests, {
      x: ({ point }) => point[0],
      y: ({ point }) => point[1],
      r: 4,
      stroke: INK,
      fill: ({ isStable }) => isStable ? INK : "white",
    }),
  ];
}

/** Each run of a row's cells in one basin is one rectangle. */
function basinMarks(nodes: readonly Node<Place>[]): Plot.Markish {
  const side = Math.sqrt(nodes.length);
  const [width, height] = [
    nodes[1].point[0] - nodes[0].point[0],
    nodes[side].point[1] - nodes[0].point[1],
  ];
  const runs: { basin: number; from: number; to: number; y: number }[] = [];
  nodes.forEach(({ point: [x, y], value: { basin } }, at) => {
    if (basin === undefined) return;
    if (at % side > 0 && nodes[at - 1].value.basin === basin) runs.at(-1)!.to = x;
    else runs.push({ basin, from: x, to: x, y });
  });
  return Plot.rect(runs, {
    x1: ({ from }) => from - width / 2,
    x2: ({ to }) => to + width / 2,
    y1: ({ y }) => y - height / 2,
    // Rows overlap a little, or rounding would leave lines between them.
    y2: ({ y }) => y + 0.55 * height,
    fill: ({ basin }) => tint(colorOf(basin)),
    shapeRendering: "crispEdges",
    clip: true,
  });
}

/**
 * Where the phase turns by more than this between neighbours, the grid is too coarse to draw it.
 */
const STEEPEST = 0.12;

function levelMarks(nodes: readonly Node<Place>[]): Plot.Markish[] {
  const triangles = trianglesOf(nodes).filter((corners) =>
    corners.every(({ value }) => value.basin === corners[0].value.basin)
  );
  const pieces = (among: typeof triangles, valueOf: (place: Place) => number): Point[] =>
    among.flatMap((corners) => {
      const ends = zeroPiece(corners.map(({ point, value }) => ({ point, value: valueOf(value) })));
      return ends.length === 2 ? [...ends, GAP] : [];
    });
  const turned = (turns: number): number => turns - Math.round(turns);
  const smooth = triangles.filter((corners) =>
    corners.every(({ value }, k) =>
      Math.abs(turned(value.phase! - corners[(k + 1) % 3].value.phase!)) < STEEPEST
    )
  );
  const hasPhase = nodes.some(({ value }) => value.phase !== undefined);
  const levels = nodes.map(({ value }) => value.level!).filter(Number.isFinite);
  const shares = Array.from({ length: LEVELS }, (_, k) => (k + 0.5) / LEVELS);
  const isochrons = shares.flatMap((share) =>
    pieces(
      smooth,
      ({ phase }) => Math.abs(turned(phase! - share)) < 2 * STEEPEST ? turned(phase! - share) : NaN,
    )
  );
  const isostables = shares.flatMap((share) => {
    const wanted = levels.length > 0 ? share * Math.exp(quantile(levels, DRAWN_SHARE)) : NaN;
    return pieces(hasPhase ? smooth : triangles, ({ level }) => Math.exp(level!) - wanted);
  });
  return [
    Plot.line(isochrons, { stroke: COLORS[4], strokeWidth: 1, clip: true }),
    Plot.line(isostables, { stroke: COLORS[1], strokeWidth: 1, clip: true }),
  ];
}

function shaded(nodes: readonly Node<Place>[], key: "phase" | "level"): PanelOptions {
  const shown = nodes.filter(({ value }) => Number.isFinite(value[key]));
  return {
    color: key === "phase" ? { scheme: "sinebow", domain: [-0.5, 0.5] } : { scheme: "viridis" },
    marks: [
      Plot.dot(shown, {
        x: ({ point }) => point[0],
        y: ({ point }) => point[1],
        fill: ({ value }) => value[key],
        r: 2.5,
      }),
    ],
  };
}

function panelOn({ labels, domains }: Projection, heading: string, options: PanelOptions): string {
  return panel({
    heading,
    width: 300,
    height: 290,
    marginLeft: 54,
    x: { label: fitText(labels[0], 200), ticks: 5, domain: domains?.[0], inset: domains ? 0 : 6 },
    y: { label: fitText(labels[1], 200), ticks: 5, domain: domains?.[1], inset: domains ? 0 : 6 },
    ...options,
    marks: [...options.marks ?? [], Plot.frame({ stroke: "#bbbbbb" })],
  });
}

/** With two states and no memory, every point of the plane is a start. */
function planePanels(portrait: Portrait, view: Projection, work: number): string[] {
  const side = Math.floor(Math.sqrt(affordable(portrait, work, STARTS.plane)));
  const { states: ranges } = usualRanges(portrait.flow.map.data);
  const nodes = Array.from({ length: side * side }, (_, at): Node<Place> => {
    const [x, y] = [at % side, Math.floor(at / side)].map((k, j) =>
      ranges[j].low + (ranges[j].high - ranges[j].low) * (k + 0.5) / side
    );
    return {
      point: [x, y],
      value: placeOf(portrait, Float64Array.from(portrait.flow.map.stateAt([x, y]))),
    };
  });
  const plane = { ...view, domains: ranges.map(({ low, high }) => [low, high]) };
  const over = attractorMarks(portrait, view, INK);
  const hasLevels = nodes.some(({ value }) =>
    value.level !== undefined || value.phase !== undefined
  );
  return [
    ...new Set(nodes.map(({ value }) => value.basin)).size > 1
      ? [panelOn(plane, "Basins", { marks: [basinMarks(nodes), ...over] })]
      : [],
    ...hasLevels
      ? [panelOn(plane, "Level sets", {
        marks: [...levelMarks(nodes), ...over],
        key: [{ label: "phase", color: COLORS[4] }, { label: "isostable", color: COLORS[1] }],
      })]
      : [],
  ];
}

function scatterPanels(
  portrait: Portrait,
  view: Projection,
  states: readonly Float64Array[],
  work: number,
): string[] {
  if (portrait.found.length < 2 && !portrait.found[0]?.eigenfunctions.length) return [];
  const nodes = Array.from(
    spacedRows(states.length, affordable(portrait, work, STARTS.scattered)),
    (k): Node<Place> => (
      { point: view.pointOf(states[k]), value: placeOf(portrait, states[k]) }
    ),
  );
  const basins = portrait.found.map((_, basin) =>
    dots(
      nodes.filter(({ value }) => value.basin === basin).map(({ point }) => point),
      colorOf(basin),
      5,
    )
  );
  return [
    ...portrait.found.length > 1
      ? [panelOn(view, "Basins", { marks: [basins, ...attractorMarks(portrait, view, INK)] })]
      : [],
    ...([["phase", "Phase"], ["level", "Isostable"]] as const)
      .filter(([key]) => nodes.some(({ value }) => value[key] !== undefined))
      .map(([key, heading]) => panelOn(view, heading, shaded(nodes, key))),
  ];
}

/** `work` is the multiplications that following starts may take, and `names` are the states'. */
export function attractorFigure(
  portrait: Portrait,
  { work, names = portrait.flow.model.states }: { work: number; names?: readonly string[] },
): Figure {
  const { flow, known, starts, found } = portrait;
  const views = projectionsOf(portrait, names);
  const states = known.length > 0 ? known : starts.map(({ state }) => state);
  const isPlane = flow.size === 2 && names.length === 2;
  const overData = views.map((view) =>
    panelOn(view, known.length > 0 ? "Attractors over the data" : "Attractors over the starts", {
      marks: [
        dots(
          Array.from(spacedRows(states.length, MOST.data), (k) => view.pointOf(states[k])),
          "#c8c8c8",
          2.5,
        ),
        ...attractorMarks(portrait, view),
      ],
      key: found.flatMap(({ limit: { kind } }, basin) =>
        kind === "equilibrium" ? [] : { label: `${basin + 1}: ${kind}`, color: colorOf(basin) }
      ),
    })
  );
  const others = isPlane
    ? planePanels(portrait, views[0], work)
    : scatterPanels(portrait, views[0], states, work);
  const reading = isPlane
    ? " Starts of one colour end on one attractor. Those on a line of equal phase end up in step, and those on an isostable are equally far from arriving."
    : " Starts with one phase end up in step. Those with a brighter isostable have further to go.";
  return {
    name: "attractors",
    title: "What the model settles into",
    caption: `${
      isPlane ? "" : "A projection. "
    }A full dot is a stable equilibrium, and an empty one an unstable one.${
      others.length > 0 ? reading : ""
    }`,
    panels: [...overData, ...others],
  };
}
