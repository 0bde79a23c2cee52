import { superscript } from "../labels.ts";
import { Plot } from "./canvas.ts";

/** A logarithmic axis of whole decades. Infinite values get a band of their own at the top. */
export interface LogAxis {
  readonly scale: Plot.ScaleOptions;
  /** Where a value is drawn. */
  place(value: number): number;
  /** The shading of the band, for a vertical axis. */
  readonly band: Plot.Markish;
}

/** Smaller errors are rounding, and 0 has no logarithm. */
const SMALLEST = 1e-17;
const MOST_TICKS = 8;

export function logAxis(label: string, values: readonly number[]): LogAxis {
  const exponents = values.filter(Number.isFinite).map((value) =>
    Math.log10(Math.max(value, SMALLEST))
  );
  if (exponents.length === 0) exponents.push(0);
  const low = Math.floor(exponents.reduce((a, b) => Math.min(a, b)));
  const high = Math.min(
    280,
    Math.max(low + 1, Math.ceil(exponents.reduce((a, b) => Math.max(a, b)))),
  );
  const stride = Math.ceil((high - low + 1) / MOST_TICKS);
  const ticks: number[] = [];
  for (let exponent = Math.ceil(low / stride) * stride; exponent <= high; exponent += stride) {
    ticks.push(10 ** exponent);
  }

  const hasBand = values.includes(Infinity);
  const above = (share: number): number => 10 ** (high + share * (high - low));
  const diverged = above(0.08);
  const top = hasBand ? above(0.13) : 10 ** high;
  return {
    scale: {
      type: "log",
      label,
      grid: true,
      domain: [10 ** low, top],
      ticks,
      tickFormat: (tick: number) => `10${superscript(Math.round(Math.log10(tick)))}`,
    },
    place: (value) =>
      value === Infinity ? diverged : Math.min(10 ** high, Math.max(value, 10 ** low)),
    band: hasBand
      ? [
        Plot.rect([0], { y1: () => above(0.03), y2: () => top, fill: "#eeeeee" }),
        Plot.text(["diverged"], {
          y: () => diverged,
          frameAnchor: "left",
          textAnchor: "end",
          dx: -4,
          fontStyle: "italic",
          fontSize: 11,
        }),
      ]
      : null,
  };
}
