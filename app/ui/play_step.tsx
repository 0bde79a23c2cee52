/** @jsxImportSource npm:preact@11.3.0 */

import type { Channel, Simulation } from "../protocol.ts";
import { Chart } from "./chart.tsx";
import {
  Name,
  NumberField,
  Problem,
  RangeFields,
  rounded,
  Select,
  Slider,
  Step,
} from "./controls.tsx";
import { type Outcome, useComputed } from "./hooks.ts";
import { type ComponentChildren, useState, type VNode } from "./libraries.ts";
import type { Entry, State } from "./workbench.ts";
import { desk } from "./workers.ts";

const MOST_DRAWN = 6;
const MOST_STEPS = 5000;

/** The controller's first horizon is this share of a step response, within these steps. */
const HORIZON = { share: 0.3, least: 10, most: 50 };

/** A closed loop is run for no more steps than this, so that it keeps up with a slider. */
const LOOP_STEPS = 250;

/** Halfway from where it rests to the farther end of the data. */
function awayFromRest({ low, high, rest }: Channel): number {
  return (rest + (high - rest > rest - low ? high : low)) / 2;
}

function Toy(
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

function Sliders(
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

function Traces(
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

function Response({ entry }: { entry: Entry }): VNode {
  const isDriven = entry.inputs.length > 0;
  const channels = isDriven ? entry.inputs : entry.states;
  const [values, setValues] = useState(
    channels.map((own, j) => j === 0 ? awayFromRest(own) : own.rest),
  );
  const [given, setSteps] = useState<number>();
  const steps = Math.min(Math.max(Math.round(given ?? entry.settling), 2), MOST_STEPS);
  const outcome = useComputed(() => desk.call("respond", entry.text, values, steps), [
    values,
    steps,
  ]);
  return (
    <Toy
      title={isDriven ? "Move an input" : "Move the start"}
      about={`The model starts ${
        isDriven ? "at rest, and then its inputs step to these values" : "from these states"
      }. Nine measurements in ten should lie in the band.`}
      outcome={outcome}
      controls={[
        <Sliders
          key="values"
          channels={channels}
          prefix={isDriven ? "Set" : "Start"}
          values={values}
          onChange={setValues}
        />,
        <NumberField
          key="steps"
          label="Steps"
          hint={`${entry.settling}`}
          value={given}
          onChange={setSteps}
        />,
      ]}
    >
      {outcome.value && <Traces entry={entry} run={outcome.value} />}
    </Toy>
  );
}

function ChannelSelect(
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

function Frequencies({ entry: { text, states, inputs, settling } }: { entry: Entry }): VNode {
  const [point, setPoint] = useState(inputs.map(({ rest }) => rest));
  const [input, setInput] = useState(0);
  const [state, setState] = useState(0);
  const outcome = useComputed(
    () => desk.call("frequencyResponse", text, point, { input, state, settling }),
    [point, input, state],
  );
  const bode = outcome.value;
  return (
    <Toy
      title="Move the operating point"
      about="The response to a small sine, where the model rests under these inputs. That of a linear model is the same everywhere."
      outcome={outcome}
      controls={[
        <Sliders key="point" channels={inputs} prefix="Hold" values={point} onChange={setPoint} />,
        <ChannelSelect
          key="input"
          label="From the input"
          channels={inputs}
          place={input}
          onChange={setInput}
        />,
        <ChannelSelect
          key="state"
          label="To the state"
          channels={states}
          place={state}
          onChange={setState}
        />,
      ]}
    >
      {bode && (
        <div>
          <h4>
            Gain, in <Name text={states[state].name} /> per unit of{" "}
            <Name text={inputs[input].name} />
          </h4>
          <Chart
            label="Gain against frequency"
            x={bode.frequencies}
            values={bode.gains}
            isLog={{ x: true, y: true }}
          />
          <h4>Phase, in degrees</h4>
          <Chart
            label="Phase against frequency"
            x={bode.frequencies}
            xLabel={bode.label}
            values={bode.phases}
            isLog={{ x: true }}
          />
        </div>
      )}
    </Toy>
  );
}

function Control({ entry }: { entry: Entry }): VNode {
  const { text, states, inputs, settling, deadTime } = entry;
  const usual = deadTime +
    Math.round(Math.min(Math.max(HORIZON.share * settling, HORIZON.least), HORIZON.most));
  const [place, setPlace] = useState(0);
  const [targets, setTargets] = useState(states.map(awayFromRest));
  const [horizon, setHorizon] = useState<number>();
  const [ranges, setRanges] = useState<
    Readonly<Record<string, readonly (number | null)[] | undefined>>
  >(
    Object.fromEntries(
      inputs.map((own) => [own.name, [own.low, own.high].map((end) => rounded(end, own))]),
    ),
  );
  const limits = Object.fromEntries(Object.entries(ranges).filter(([, range]) => range)) as Record<
    string,
    number[]
  >;
  const limitsOf = (name: string): number[] | undefined =>
    Object.hasOwn(limits, name) ? limits[name] : undefined;
  const { name: state } = states[place];
  const target = targets[place];
  const steps = Math.min(settling + deadTime, LOOP_STEPS + deadTime);
  const outcome = useComputed(
    () => desk.call("closeLoop", text, { state, target, horizon: horizon ?? usual, limits, steps }),
    [state, target, horizon, ranges],
  );
  const limitFields = (channels: readonly Channel[]): VNode[] =>
    channels.map(({ name }) => (
      <RangeFields
        key={name}
        label={name}
        value={limitsOf(name)}
        onChange={(range) => setRanges({ ...ranges, [name]: range })}
      />
    ));
  return (
    <Toy
      title="Let a controller drive it"
      about="A predictive controller steers the model itself, with no noise, from rest to a target. Dashed lines are the target and the limits."
      outcome={outcome}
      controls={[
        <ChannelSelect
          key="state"
          label="State to control"
          channels={states}
          place={place}
          onChange={setPlace}
        />,
        <Slider
          key="target"
          label={`Target of ${state}`}
          channel={states[place]}
          value={target}
          onChange={(own) => setTargets(targets.with(place, own))}
        />,
        limitFields([...inputs, ...states.slice(0, MOST_DRAWN)]),
        <NumberField
          key="horizon"
          label="Steps that it plans"
          hint={`${usual}`}
          value={horizon}
          onChange={setHorizon}
        />,
      ]}
    >
      {outcome.value && (
        <Traces
          entry={entry}
          run={outcome.value}
          first={state}
          levelsOf={(name) =>
            [...name === state ? [target] : [], ...limitsOf(name) ?? []].filter(Number.isFinite)}
        />
      )}
    </Toy>
  );
}

export function PlayStep({ entries, shown }: State): VNode {
  const isDriven = shown && shown.inputs.length > 0;
  return (
    <Step number={4} title="Play with it">
      {!shown && (
        <p class="note">
          You will be able to move an input, see the frequency response, and let a controller drive
          the model.
        </p>
      )}
      {shown && (
        <div key={entries.indexOf(shown)}>
          <Response entry={shown} />
          {isDriven && <Frequencies entry={shown} />}
          {isDriven && <Control entry={shown} />}
          {!isDriven && (
            <p class="note">A frequency response and a controller need a model with an input.</p>
          )}
        </div>
      )}
    </Step>
  );
}
