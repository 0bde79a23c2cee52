/** @jsxImportSource npm:preact@11.3.0 */

// What the ways to play have in common.

import type { Channel, Simulation, Values } from "../../protocol.ts";
import { Chart } from "../chart.tsx";
import { rounded, Select, Slider } from "../fields.tsx";
import { type Outcome, useByName } from "../hooks.ts";
import { type ComponentChildren, useState, type VNode } from "../libraries.ts";
import { Alert, Name } from "../parts.tsx";
import type { Entry } from "../store.ts";

export const MOST_DRAWN = 6;
const MOST_SLIDERS = 12;
const MOST_STEPS = 5000;

/** Those that are no category. */
export function numeric(channels: readonly Channel[]): Channel[] {
  return channels.filter(({ levels }) => !levels);
}

/** A typed count of steps, made one that can be run. */
export function runnableSteps(given: number | undefined, usual: number): number {
  return Math.min(Math.max(Math.round(given || usual), 2), MOST_STEPS);
}

export function Toy(
  { title, about, controls, outcome, children }: {
    title: string;
    about: string;
    controls: ComponentChildren;
    outcome: Outcome<{ notes?: readonly string[] } | undefined>;
    children: ComponentChildren;
  },
): VNode {
  return (
    <div class="toy" role="group" aria-label={title} aria-busy={outcome.isStale}>
      <div>
        <h3>{title}</h3>
        <p class="note">{about}</p>
        {controls}
      </div>
      <div>
        <Alert problem={outcome.problem} />
        <p class="note caution" role="status">
          <Name text={outcome.value?.notes?.join(" ") ?? ""} />
        </p>
        {children}
      </div>
    </div>
  );
}

/**
 * A slider for each channel, or a list of its levels. Until it is moved, it stands at `usualOf`.
 */
export function useValues(
  channels: readonly Channel[],
  prefix: string,
  usualOf: (channel: Channel) => number = ({ rest }) => rest,
): [values: Values, fields: VNode] {
  const [given, set] = useByName<number | string>();
  const shown = channels.slice(0, MOST_SLIDERS);
  const valueOf = (channel: Channel): number | string => {
    const own = given.get(channel.name);
    if (channel.levels) return channel.levels.find((level) => level === own) ?? channel.levels[0];
    return typeof own === "number" ? own : rounded(usualOf(channel), channel);
  };
  const fields = shown.map((channel) => {
    const { name, levels } = channel;
    const field = {
      label: `${prefix} ${name}`,
      onChange: (own: number | string) => set(name, own),
    };
    return levels
      ? <Select key={name} {...field} options={levels} value={`${valueOf(channel)}`} />
      : <Slider key={name} {...field} channel={channel} value={Number(valueOf(channel))} />;
  });
  return [
    Object.fromEntries(shown.map((channel) => [channel.name, valueOf(channel)])),
    <div key={prefix}>
      {fields}
      {shown.length < channels.length && (
        <p class="note">The other {channels.length - shown.length} stay at rest.</p>
      )}
    </div>,
  ];
}

/** One of some channels, and a list to pick it from if there are several. */
export function useChannel(channels: readonly Channel[], label: string): [Channel, VNode | null] {
  const [name, setName] = useState<string>();
  const channel = channels.find((own) => own.name === name) ?? channels[0];
  const options = channels.map((own) => own.name);
  return [
    channel,
    options.length > 1
      ? (
        <Select
          key={label}
          label={label}
          value={channel.name}
          options={options}
          onChange={setName}
        />
      )
      : null,
  ];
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
    run[kind].toSorted((a, b) => Number(b.name === first) - Number(a.name === first))
      .slice(0, MOST_DRAWN).map((trace) => ({ trace, isInput: kind === "inputs" }))
  );
  const hidden = (["states", "inputs"] as const).filter((kind) => run[kind].length > MOST_DRAWN)
    .map((kind) => `Only ${MOST_DRAWN} of the ${run[kind].length} ${kind} are drawn.`);
  const reachOf = (name: string): number[] =>
    [...entry.states, ...entry.inputs].flatMap((own) =>
      own.name === name ? [own.low, own.high] : []
    );
  return (
    <div>
      {drawn.map(({ trace: { name, ...trace }, isInput }, k) => (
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
            reach={reachOf(name)}
            levels={levelsOf?.(name)}
          />
        </div>
      ))}
      {hidden.length > 0 && <p class="note">{hidden.join(" ")}</p>}
    </div>
  );
}
