import { difference, distance } from "../../numerics/angles.ts";
import type { Exhibit } from "../exhibit.ts";
import { type Figure, fitText, panel, Plot } from "./canvas.ts";
import { logAxis } from "./log_axis.ts";
import type { Palette, Style } from "./palette.ts";

const MOST_POINTS = 700;
const TRUTH: Style = { color: "#c4c4c4" };

/** Values by step as points in time, thinned out, with the last one kept. */
function overTime(values: readonly number[], dt: number, stride: number): [number, number][] {
  return values.flatMap((value, step): [number, number][] =>
    step % stride === 0 || step === values.length - 1 ? [[step * dt, value]] : []
  );
}

const MOST_STATES = 5;

export function rolloutFigure(
  exhibits: readonly Exhibit[],
  palette: Palette,
  shown: { states: number; truth: string } = { states: 1, truth: "truth" },
): Figure {
  const [{ dt, names, angles, run: { truth } }] = exhibits;
  const stride = Math.ceil(truth.length / MOST_POINTS);
  const x = { label: "time", domain: [0, (truth.length - 1) * dt], ticks: 6 };
  const key = exhibits.map(({ label, method }) => ({
    label,
    ...palette(method),
    symbol: undefined,
  }));
  const line = (
    values: readonly number[],
    { color, dash }: Style,
    strokeWidth: number = 1.3,
  ): Plot.Markish =>
    Plot.line(overTime(values, dt, stride), { stroke: color, strokeDasharray: dash, strokeWidth });

  const statePanel = (j: number): string => {
    const values = truth.map((state) => state[j]);
    const known = values.filter(Number.isFinite);
    const low = known.reduce((a, b) => Math.min(a, b));
    const high = known.reduce((a, b) => Math.max(a, b));
    const margin = (high - low) / 4 || 1;
    const inView = (value: number): number =>
      value >= low - margin && value <= high + margin ? value : NaN;
    // Several runs that have lost a chaotic truth would bury it, so each ends where it does that.
    const drawn = ({ predicted }: Exhibit["run"]): number[] => {
      const lost = exhibits.length > 1
        ? predicted.findIndex((state, step) =>
          Math.abs(difference(state, truth[step], angles)[j]) > 2 * margin
        )
        : -1;
      return predicted.slice(0, lost < 0 ? Infinity : lost + 1).map((state) => inView(state[j]));
    };
    return panel({
      x,
      y: { label: fitText(names[j], 220), domain: [low - margin, high + margin], ticks: 6 },
      key: [{ label: shown.truth, ...TRUTH }, ...key],
      marks: [
        line(values, TRUTH, 5),
        exhibits.map(({ run }, i) => line(drawn(run), key[i]))
          .reverse(),
      ],
    });
  };

  const errors = exhibits.map(({ run: { predicted } }) =>
    truth.map((state, step) =>
      step === 0 ? NaN : predicted[step] ? distance(predicted[step], state, angles) : Infinity
    )
  );
  const y = logAxis("error", errors.flat());
  const errorPanel = panel({
    x,
    y: y.scale,
    key,
    marks: [y.band, errors.map((values, i) => line(values.map(y.place), key[i])).reverse()],
  });
  return {
    name: "rollouts",
    title: "Rollouts against the truth",
    caption:
      "Free runs from the first start: the first state, and the error of the whole state. Accurate runs lie on top of each other, and a run's state is drawn until it is half the range off.",
    panels: [
      ...Array.from({ length: Math.min(shown.states, MOST_STATES) }, (_, j) => statePanel(j)),
      errorPanel,
    ],
  };
}
