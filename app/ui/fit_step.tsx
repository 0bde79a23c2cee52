/** @jsxImportSource npm:preact@11.3.0 */

import { Problem, RangeFields, Step } from "./controls.tsx";
import type { VNode } from "./libraries.ts";
import { Setting, type SettingKey } from "./settings.tsx";
import { type Data, type State, workbench } from "./workbench.ts";

const SEARCH: readonly SettingKey[] = [
  "order",
  "degree",
  "clusters",
  "delays",
  "rank",
  "refine",
  "preset",
  "seed",
  "feedthrough",
];

/** More states than this are wide data, such as a field of temperatures. */
const MOST_BOUNDED = 20;

function setBounds(name: string, range?: readonly (number | null)[]): void {
  workbench.changeFlags(({ flags }) => {
    const bounds = Object.entries({ ...flags.bounds, [name]: range }).filter(([, own]) => own);
    return {
      ...flags,
      bounds: bounds.length > 0 ? Object.fromEntries(bounds) as never : undefined,
    };
  });
}

function MoreSettings({ data: { flags, preview } }: { data: Data }): VNode {
  const states = preview.columns.filter(({ role }) => role === "state").map(({ name }) => name);
  const bounded = new Set([...states.slice(0, MOST_BOUNDED), ...Object.keys(flags.bounds ?? {})]);
  return (
    <details>
      <summary>More settings</summary>
      <p class="note">What is left blank is chosen on held-out rows.</p>
      <div class="row">
        {SEARCH.map((name) => (
          <Setting
            key={name}
            name={name}
            flags={flags}
            onChange={(change) => workbench.setFlags(change)}
          />
        ))}
      </div>
      <p class="note">Forecasts stay within these bounds, as for a flow that cannot be negative.</p>
      <div class="row">
        {[...bounded].map((name) => (
          <RangeFields
            key={name}
            label={name}
            value={flags.bounds && Object.hasOwn(flags.bounds, name)
              ? flags.bounds[name]
              : undefined}
            onChange={(range) => setBounds(name, range)}
          />
        ))}
      </div>
    </details>
  );
}

function hintOf({ data, progress, outcome }: State): string {
  if (progress !== undefined) return `${progress}%`;
  if (outcome && !outcome.isError) return outcome.text;
  if (!data) return "Give it some measurements first.";
  return data.preview.error
    ? "First answer the message above."
    : "It takes from seconds to a few minutes.";
}

export function FitStep(state: State): VNode {
  const { data, isReading, progress, outcome } = state;
  const isRunning = progress !== undefined;
  const isReady = data && (isReading || !data.preview.error);
  return (
    <Step number={2} title="Learn a model">
      <div class="row">
        {data && (
          <Setting
            name="effort"
            flags={data.flags}
            onChange={(change) => workbench.setFlags(change)}
          />
        )}
        <button
          type="button"
          class="primary"
          disabled={!isReady || isRunning}
          onClick={() => workbench.fit()}
        >
          Fit
        </button>
        {isRunning && <button type="button" onClick={() => workbench.cancel()}>Cancel</button>}
        {isRunning && <progress max={100} value={progress} aria-label="Progress" />}
        <span class="note" role={isRunning ? undefined : "status"}>{hintOf(state)}</span>
      </div>
      <Problem text={outcome?.isError ? outcome.text : undefined} />
      {data && <MoreSettings data={data} />}
    </Step>
  );
}
