import { heldAt } from "../../control/mpc/cost.ts";
import { type Angle, turnsFrom } from "../../numerics/angles.ts";
import type { Loop } from "../../stages/closed_loop.ts";
import type { Exhibit } from "../exhibit.ts";
import { type Figure, fitText, panel, Plot } from "./canvas.ts";
import { MUTED, type Palette, type Style } from "./palette.ts";

const REFERENCE: Style = { color: "#c4c4c4" };
const MOST_PANELS = 3;
const MOST_POINTS = 1000;

/** An angle as its distance from the target, since either way round is as good. */
function shownValue(value: number, target: number, angle?: Angle): number {
  return angle ? Math.abs(value - target - turnsFrom(target, value, angle.period)) : value;
}

/** Undefined if the pipeline closes no loop. */
export function closedLoopFigure(
  exhibits: readonly Exhibit[],
  palette: Palette,
): Figure | undefined {
  const [{ control, dt, names, angles, model }] = exhibits;
  if (!control) return;
  const runs = [
    { label: "true equations", ...REFERENCE, width: 5, loop: control.reference },
    ...exhibits.map(({ label, method, control }) => ({
      label,
      ...palette(method),
      symbol: undefined,
      width: 1.3,
      loop: control!.loop,
    })),
  ];
  const steps = control.reference.inputs.length;
  const stride = Math.ceil(steps / MOST_POINTS);
  const draw = (
    label: string,
    valuesOf: (loop: Loop) => number[],
    { guides = [], curve }: { guides?: readonly (readonly number[])[]; curve?: Plot.Curve },
  ): string =>
    panel({
      x: { label: "time", domain: [0, steps * dt], ticks: 6 },
      y: { label: fitText(label, 220), ticks: 6, nice: true },
      key: runs,
      marks: [
        ...guides.map((values) =>
          Plot.line(
            [...values.slice(0, steps).entries(), [steps - 1, heldAt(values, steps - 1)]]
              .map(([k, value]) => [(k && k + 1) * dt, value]),
            { stroke: MUTED, strokeDasharray: "2 3" },
          )
        ),
        ...runs.map(({ loop, color, dash, width }) =>
          Plot.line(
            valuesOf(loop).flatMap((value, k) => k % stride === 0 ? [[k * dt, value]] : []),
            {
              stroke: color,
              strokeDasharray: dash,
              strokeWidth: width,
              curve,
            },
          )
        ),
      ],
    });
  const states = control.targets.flatMap((target, j) => {
    const limits = control.limits[j]?.map((end) => [end]) ?? [];
    if (!target && limits.length === 0) return [];
    const angle = target && angles.find(({ index }) => index === j);
    const label = angle ? `${names[j]}, off its target` : names[j];
    return [
      draw(
        label,
        ({ states }) =>
          states.map((state, k) =>
            shownValue(state[j], heldAt(target ?? [0], Math.max(0, k - 1)), angle)
          ),
        {
          guides: angle ? [[0]] : [...target ? [target] : [], ...limits],
        },
      ),
    ];
  });
  const inputs = model.inputs.map((name, a) =>
    draw(name, ({ inputs }) => inputs.map((input) => input[a]), { curve: "step-after" })
  );
  return {
    name: "closed-loop",
    title: "The closed loop",
    caption:
      "The true system under the same controller, which plans with each method's model, or with the true equations. The dotted lines are targets and limits.",
    panels: [...states.slice(0, MOST_PANELS), ...inputs.slice(0, MOST_PANELS)],
  };
}
