/** @jsxImportSource npm:preact@11.3.0 */

import { printable } from "../../support/text_table.ts";
import { useEffect, useRef, type VNode } from "./libraries.ts";
import { drawPlot, type PlotOptions } from "./plot.ts";
import { theme } from "./theme.ts";

interface ChartProps extends Omit<PlotOptions, "height"> {
  /** Read aloud in place of the picture. */
  readonly label: string;
  readonly height?: number;
}

/** It is drawn only once it is near the screen, so a file may have thousands of columns. */
export function Chart(props: ChartProps): VNode {
  const holder = useRef<HTMLDivElement>(null);
  const { label, values, height = 170, zoom, kept, levels, isInput } = props;
  const wasSeen = useRef(false);
  useEffect(() => {
    const element = holder.current!;
    let plot = wasSeen.current ? drawPlot({ ...props, height }, element) : undefined;
    const sight = new IntersectionObserver((entries) => {
      wasSeen.current = entries.at(-1)!.isIntersecting;
      if (wasSeen.current) plot ??= drawPlot({ ...props, height }, element);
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
