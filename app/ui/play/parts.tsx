/** @jsxImportSource npm:preact@11.3.0 */

// What the three ways to play have in common.

import type { Channel, Simulation } from "../../protocol.ts";
import { Chart } from "../chart.tsx";
import { Name, Problem, Select, Slider } from "../controls.tsx";
import type { Outcome } from "../hooks.ts";
import type { ComponentChildren, VNode } from "../libraries.ts";
import type { Entry } from "../workbench.ts";

export const MOST_DRAWN = 6;

/** Halfway from where it rests to the farther end of the data. */
export function awayFromRest({ low, high, rest }: Channel): number {
  return (rest + (high - rest > rest - low ? high : low)) / 2;
}

export function Toy(
  { title, about, controls, outcome, children }: {
    title: string;
    about: string;
    controls: ComponentChildren;
    outcome: Outcome<{ notes: readonly string[] }>;
    children: ComponentChildren;
  },
): VNode {
  return (
    <div class="toy" role="group" aria-label={title}>
      <div>
        <h3>{title}</h3>
        <p class="note">{about}</p>
        {controls}
        <Problem text={outcome.error} />
        <p class="note caution" role="status">{outcome.value?.notes.join(" ")}</p>
      </div>
      <div>{children}</div>
    </div>
  );
}

export function Sliders(
  { channels, prefix, values, onChange }: {
    channels: readonly Channel[];
    prefix: string;
    values: readonly number[];
    onChange(values: number[]): void;
  },
): VNode {
  return (
    <div>
      {channels.slice(0, 2 * MOST_DRAWN).map((channel, j) => (
        <Slider
          key={j}
          label={`${prefix} ${channel.name}`}
          channel={channel}
          value={values[j]}
          onChange={(own) => onChange(values.with(j, own))}
        />
      ))}
    </div>
  );
}

export function Traces(
  { entry, run, first, levelsOf }: {
    entry: Entry;
    run: Simulation;
    /** A state to draw before the others. */
    first?: string;
    levelsOf?(name: string): number[];
  },
): VNode {
  const drawn = (["states", "inputs"] as const).flatMap((kind) =>
    entry[kind].map((channel, j) => ({ channel, trace: run[kind][j], isInput: kind === "inputs" }))
      .sort((a, b) => Number(b.channel.name === first) - Number(a.channel.name === first))
      .slice(0, MOST_DRAWN)
  );
  return (
    <div>
      {drawn.map(({ channel: { name, low, high }, trace, isInput }, k) => (
        <div key={name}>
          <h4>
            <Name text={name} />
          </h4>
          <Chart
            {...trace}
            label={`${name} against ${run.timeLabel}`}
            x={run.times}
            xLabel={k === drawn.length - 1 ? run.timeLabel : undefined}
            height={isInput ? 120 : 150}
            isInput={isInput}
            reach={[low, high]}
            levels={levelsOf?.(name)}
          />
        </div>
      ))}
    </div>
  );
}

export function ChannelSelect(
  { label, channels, place, onChange }: {
    label: string;
    channels: readonly Channel[];
    place: number;
    onChange(place: number): void;
  },
): VNode | null {
  const options = channels.map(({ name }, j) => [`${j}`, name] as const);
  return channels.length < 2 ? null : (
    <Select
      label={label}
      value={`${place}`}
      options={options}
      onChange={(own) => onChange(Number(own))}
    />
  );
}
