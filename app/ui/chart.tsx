/** @jsxImportSource npm:preact@11.3.0 */

import { COLORS } from "../../report/figures/palette.ts";
import { printable } from "../../support/text_table.ts";
import { UPlot, useEffect, useRef, type VNode } from "./libraries.ts";
import { theme } from "./theme.ts";

export type Span = readonly [from: number, to: number];

export interface ChartProps {
  /** Read aloud in place of the picture. */
  readonly label: string;
  readonly values: ArrayLike<number>;
  /** Default: the rows. */
  readonly x?: readonly number[];
  readonly xLabel?: string;
  readonly height?: number;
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

const AXIS_WIDTH = 68;

const withGaps = (values: ArrayLike<number>): (number | null)[] =>
  Array.from(values, (value) => Math.abs(value) < 1e100 ? value : null);

function tickText(tick: number | null): string {
  if (tick === null) return "";
  const plain = `${Number(tick.toPrecision(7))}`;
  return plain.length > 8 ? Number(tick.toPrecision(3)).toExponential() : plain;
}

const colorOf = (name: string): string => getComputedStyle(document.body).getPropertyValue(name);

function axisOf(isLog?: boolean): UPlot.Axis {
  const lines = { stroke: colorOf("--grid"), width: 1 };
  return {
    stroke: colorOf("--muted"),
    grid: lines,
    ticks: lines,
    font: "12px system-ui, sans-serif",
    labelFont: "12px system-ui, sans-serif",
    labelSize: 16,
    values: (_, ticks) => ticks.map(tickText),
    ...isLog &&
      {
        filter: (_, ticks) =>
          ticks.map((tick) =>
            /^1e/.test(tick.toExponential(3).replace(/\.0+/, "")) || ticks.length < 10 ? tick : null
          ),
      },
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

function create(props: ChartProps, holder: HTMLElement): UPlot {
  const {
    values,
    x,
    xLabel,
    height = 170,
    isInput,
    isLog = {},
    low,
    high,
    levels = [],
    reach = [],
  } = props;
  const { kept, zoom, onZoom } = props;
  const color = isInput ? COLORS[0] : colorOf("--accent");
  const along = x ?? Array.from(values, (_, row) => row);
  const edges = low && high ? [high, low] : [];
  const bare = { points: { show: false } };
  const scale = (isLogged?: boolean): UPlot.Scale => isLogged ? { distr: 3 } : {};
  return new UPlot(
    {
      width: holder.clientWidth,
      height,
      legend: { show: false },
      cursor: {
        show: Boolean(onZoom),
        y: false,
        points: { show: false },
        drag: { setScale: false },
        bind: { dblclick: () => () => (onZoom?.(undefined), null) },
      },
      scales: {
        x: { time: false, ...scale(isLog.x), range: () => [...zoom ?? [along[0], along.at(-1)!]] },
        y: isLog.y ? scale(true) : {
          range: (_, least, most) =>
            UPlot.rangeNum(
              Math.min(least ?? 0, ...reach),
              Math.max(most ?? 0, ...reach),
              0.05,
              true,
            ),
        },
      },
      axes: [
        {
          ...axisOf(isLog.x),
          size: 28,
          label: xLabel,
          ...!x &&
            {
              incrs: [0, 1, 2, 3, 4, 5, 6, 7].flatMap((power) =>
                [1, 2, 5].map((own) => own * 10 ** power)
              ),
            },
        },
        { ...axisOf(isLog.y), size: AXIS_WIDTH, space: 17 },
      ],
      series: [
        {},
        ...edges.map(() => ({ ...bare, width: 0, stroke: "transparent" })),
        ...levels.map(() => ({ ...bare, stroke: colorOf("--muted"), dash: [6, 5] })),
        {
          stroke: color,
          width: x ? 2 : 1,
          // A value between two gaps has no line.
          points: {
            show: false,
            size: 3,
            fill: color,
            filter: (plot, series) => loneRows(plot.data[series]),
          },
          ...isInput && x && { paths: UPlot.paths.stepped!({ align: 1 }) },
        },
      ],
      bands: edges.length > 0 ? [{ series: [1, 2], fill: colorOf("--band") }] : [],
      hooks: {
        draw: kept ? [(plot) => veil(plot, kept)] : [],
        setSelect: [(plot) => {
          const { left, width } = plot.select;
          const [from, to] = [left, left + width].map((place) =>
            Math.round(plot.posToVal(place, "x"))
          );
          if (width > 3 && to > from) onZoom?.([from, to]);
        }],
      },
    },
    [
      [...along],
      ...[...edges, ...levels.map((level) => along.map(() => level)), values].map(withGaps),
    ],
    holder,
  );
}

const MOST_DOTS = 3000;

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

/** It is drawn only once it is near the screen, so a file may have thousands of columns. */
export function Chart(props: ChartProps): VNode {
  const holder = useRef<HTMLDivElement>(null);
  const { label, values, height = 170, zoom, kept, levels, isInput } = props;
  const wasSeen = useRef(false);
  useEffect(() => {
    const element = holder.current!;
    let plot = wasSeen.current ? create(props, element) : undefined;
    const sight = new IntersectionObserver((entries) => {
      wasSeen.current = entries.at(-1)!.isIntersecting;
      if (wasSeen.current) plot ??= create(props, element);
    }, { rootMargin: "1500px" });
    const size = new ResizeObserver(() => plot?.setSize({ width: element.clientWidth, height }));
    sight.observe(element);
    size.observe(element);
    return () => {
      sight.disconnect();
      size.disconnect();
      plot?.destroy();
    };
  }, [values, isInput, `${zoom};${kept};${levels}`, theme.name]);
  return (
    <div
      class="chart"
      ref={holder}
      role="img"
      aria-label={printable(label)}
      style={{ height: `${height}px` }}
    />
  );
}
