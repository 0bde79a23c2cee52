// One signal on a canvas, which stays fast for a million rows.

import { COLORS } from "../../report/figures/palette.ts";
import { UPlot } from "./libraries.ts";

export type Span = readonly [from: number, to: number];

export interface PlotOptions {
  readonly values: ArrayLike<number>;
  /** Default: the rows. */
  readonly x?: readonly number[];
  readonly xLabel?: string;
  /** What the values 0, 1 … stand for. */
  readonly words?: readonly string[];
  readonly height: number;
  readonly isInput?: boolean;
  readonly isLog?: { readonly x?: boolean; readonly y?: boolean };
  readonly low?: readonly number[];
  readonly high?: readonly number[];
  /** Levels to draw as dashed lines. */
  readonly levels?: readonly number[];
  /** Values that the axis takes in, so that it holds still while the curve moves. */
  readonly reach?: readonly number[];
  /** What lies outside is veiled. */
  readonly kept?: Span;
  readonly zoom?: Span;
  onZoom?(span: Span | undefined): void;
}

const FONT = "12px system-ui, sans-serif";
const MOST_DOTS = 3000;

/** Values beyond these cannot be given an axis, and are left out. */
const DRAWN = { least: 1e-20, most: 1e30 };

/** A narrower range than this share of its values has no room for ticks between its doubles. */
const FINEST = 1e-9;

const WHOLE_STEPS = Array.from(
  { length: 24 },
  (_, k) => [1, 2, 5][k % 3] * 10 ** Math.floor(k / 3),
);

const colorOf = (name: string): string => getComputedStyle(document.body).getPropertyValue(name);

function withGaps(values: ArrayLike<number>, isLog?: boolean): (number | null)[] {
  const least = isLog ? DRAWN.least : -DRAWN.most;
  return Array.from(values, (value) => value > least && value < DRAWN.most ? value : null);
}

/** The rows of values between two gaps, which no line would show. */
function loneRows(values: ArrayLike<number | null | undefined>): number[] | null {
  const rows: number[] = [];
  for (let row = 0; row < values.length; row++) {
    if (values[row] !== null && (values[row - 1] ?? values[row + 1] ?? null) === null) {
      rows.push(row);
    }
  }
  const stride = Math.ceil(rows.length / MOST_DOTS);
  return rows.length > 0 ? rows.filter((_, k) => k % stride === 0) : null;
}

function tickText(tick: number | null): string {
  if (tick === null) return "";
  const plain = `${Number(tick.toPrecision(7))}`;
  // Eight digits are wider than seven with a sign or a point.
  return plain.length > 8 || Math.abs(tick) >= 1e7
    ? Number(tick.toPrecision(3)).toExponential()
    : plain;
}

/** On a logarithmic axis of more than a decade, only the powers of ten get a label. */
function decadesOf(ticks: readonly number[]): (number | null)[] {
  return ticks.map((tick) =>
    ticks.length < 10 || tick.toExponential(1).startsWith("1.0") ? tick : null
  );
}

function axisOf(isLog?: boolean): UPlot.Axis {
  const lines = { stroke: colorOf("--grid"), width: 1 };
  return {
    stroke: colorOf("--muted"),
    grid: lines,
    ticks: lines,
    font: FONT,
    labelFont: FONT,
    labelSize: 16,
    values: (_, ticks) => ticks.map(tickText),
    filter: (_, ticks) => isLog ? decadesOf(ticks) : ticks,
  };
}

function paddedRange(values: readonly number[]): [number, number] {
  const least = Math.min(...values);
  const most = Math.max(...values);
  const margin = Math.max(0.08 * (most - least), FINEST * Math.abs(most));
  return most > least ? [least - margin, most + margin] : [least - 1 - margin, most + 1 + margin];
}

function scalesOf({ isLog = {}, reach = [] }: PlotOptions, shown: Span): UPlot.Scales {
  const LOGARITHMIC = 3;
  return {
    x: { time: false, range: () => [...shown], ...isLog.x && { distr: LOGARITHMIC } },
    y: isLog.y
      ? { distr: LOGARITHMIC }
      : { range: (_, least, most) => paddedRange([least ?? 0, most ?? 0, ...reach]) },
  };
}

function signalStyle({ x, isInput }: PlotOptions): UPlot.Series {
  const color = isInput ? COLORS[0] : colorOf("--accent");
  return {
    stroke: color,
    width: x ? 2 : 1,
    points: { show: false, size: 3, fill: color, filter: (plot, k) => loneRows(plot.data[k]) },
    ...isInput && x && { paths: UPlot.paths.stepped!({ align: 1 }) },
  };
}

function veil(plot: UPlot, [from, to]: Span): void {
  const { left, top, width, height } = plot.bbox;
  const at = (row: number): number =>
    Math.min(Math.max(plot.valToPos(Math.min(row, 1e12), "x", true), left), left + width);
  plot.ctx.fillStyle = colorOf("--veil");
  plot.ctx.fillRect(left, top, at(from) - left, height);
  plot.ctx.fillRect(at(to - 1), top, left + width - at(to - 1), height);
}

function draggedRows(plot: UPlot): Span | undefined {
  const { left, width } = plot.select;
  const [from, to] = [left, left + width].map((place) => Math.round(plot.posToVal(place, "x")));
  return width > 3 && to > from ? [from, to] : undefined;
}

/** The point under the cursor, as text. */
function readingAt({ x, words }: PlotOptions, { cursor: { idx }, data }: UPlot): string {
  const value = data.at(-1)![idx ?? -1];
  if (value === null || value === undefined) return "";
  const short = (number: number): number => Number(number.toPrecision(5));
  return `${words?.[value] ?? short(value)} at ${x ? short(x[idx!]) : `row ${idx}`}`;
}

function valueAxis({ isLog, words }: PlotOptions): UPlot.Axis {
  const axis = { ...axisOf(isLog?.y), size: 68, space: 17 };
  if (!words) return axis;
  return {
    ...axis,
    incrs: WHOLE_STEPS,
    values: (_, ticks) => ticks.map((k) => words[k]?.slice(0, 8) ?? ""),
  };
}

export function drawPlot(options: PlotOptions, holder: HTMLElement): UPlot {
  const { values, x, xLabel, height, isLog = {}, low, high, levels = [], kept, zoom, onZoom } =
    options;
  const along = x ? [...x] : Array.from(values, (_, row) => row);
  const edges = low && high ? [high, low] : [];
  const lines = [...edges, ...levels.map((level) => along.map(() => level)), values];
  const noDots = { points: { show: false } };
  const reading = Object.assign(document.createElement("span"), { className: "reading" });
  const settings: UPlot.Options = {
    width: holder.clientWidth,
    height,
    legend: { show: false },
    cursor: { ...noDots, y: false, drag: { x: Boolean(onZoom), setScale: false } },
    scales: scalesOf(options, zoom ?? [along[0], along[Math.max(1, along.length - 1)] ?? 1]),
    axes: [
      { ...axisOf(isLog.x), size: 28, label: xLabel, ...!x && { incrs: WHOLE_STEPS } },
      valueAxis(options),
    ],
    series: [
      {},
      ...edges.map(() => ({ ...noDots, width: 0, stroke: "transparent" })),
      ...levels.map(() => ({ ...noDots, stroke: colorOf("--muted"), dash: [6, 5] })),
      signalStyle(options),
    ],
    bands: edges.length > 0 ? [{ series: [1, 2], fill: colorOf("--band") }] : [],
    hooks: {
      draw: kept ? [(plot) => veil(plot, kept)] : [],
      ready: [(plot) => plot.over.append(reading)],
      setCursor: [(plot) => reading.textContent = readingAt(options, plot)],
      setSelect: [(plot) => onZoom?.(draggedRows(plot) ?? zoom)],
    },
  };
  return new UPlot(settings, [along, ...lines.map((line) => withGaps(line, isLog.y))], holder);
}
