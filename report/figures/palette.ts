/** Okabe and Ito's colours, which stay apart under the common kinds of colour blindness. */
export const COLORS: readonly string[] = [
  "#E69F00",
  "#0072B2",
  "#56B4E9",
  "#009E73",
  "#D55E00",
  "#CC79A7",
  "#7F7F7F",
  "#F0E442",
];

export const INK = "#1b1b1b";
export const MUTED = "#666666";

const SYMBOLS = ["triangle", "circle", "square", "diamond", "star", "cross", "wye"] as const;
const DASHES = [undefined, "5 3", "1.5 3"];

export interface Style {
  readonly color: string;
  readonly symbol?: typeof SYMBOLS[number];
  readonly dash?: string;
}

/** A method looks the same in every figure. Shape repeats what colour says. */
export type Palette = (method: string) => Style;

export function paletteFor(methods: readonly string[]): Palette {
  const distinct = [...new Set(methods)];
  const n = SYMBOLS.length;
  return (method) => {
    const i = distinct.indexOf(method);
    const round = Math.floor(i / n);
    return {
      color: COLORS[i % n],
      symbol: SYMBOLS[(i + round) % n],
      dash: DASHES[round % DASHES.length],
    };
  };
}
