/** @jsxImportSource npm:preact@11.3.0 */

import { labelOf } from "../labels.ts";
import { changeStudy, setFlags } from "./data.ts";
import { isOfFiles } from "./data_step.tsx";
import { RangeFields } from "./fields.tsx";
import { Equations, StartingModel } from "./knowledge.tsx";
import type { VNode } from "./libraries.ts";
import { cancel, fit } from "./models.ts";
import { Alert, Button, Name, Step } from "./parts.tsx";
import { type SettingKey, Settings } from "./settings.tsx";
import type { Data, State } from "./store.ts";

const SEARCH: readonly SettingKey[] = [
  "timeLimit",
  "order",
  "degree",
  "clusters",
  "delays",
  "rank",
  "refine",
  "preset",
  "calendar",
  "seed",
  "feedthrough",
];

/** More states than this are wide data, such as a field of temperatures. */
const MOST_BOUNDED = 20;

function setBounds(name: string, range?: readonly (number | null)[]): void {
  changeStudy(({ flags }) => {
    const all = Object.entries({ ...flags.bounds, [name]: range }).filter(([, own]) => own);
    const bounds = all.length > 0 ? Object.fromEntries(all) as never : undefined;
    return { flags: { ...flags, bounds } };
  });
}

function MoreSettings({ data: { flags, preview: { columns, problem } } }: { data: Data }): VNode {
  const states = columns.filter(({ role }) => role === "state").map(({ name }) => name);
  const bounds = new Map(Object.entries(flags.bounds ?? {}));
  return (
    <details>
      <summary>More settings</summary>
      <p class="note">What is left blank is chosen on held-out rows.</p>
      <Settings names={SEARCH} flags={flags} problem={problem} onChange={setFlags} />
      <p class="note">Forecasts stay within these bounds, as for a flow that cannot be negative.</p>
      <div class="row">
        {[...new Set([...states.slice(0, MOST_BOUNDED), ...bounds.keys()])].map((name) => (
          <RangeFields
            key={name}
            label={name}
            value={bounds.get(name)}
            onChange={(range) => setBounds(name, range)}
          />
        ))}
      </div>
      <Alert problem={problem?.key === "bounds" ? problem : undefined} />
    </details>
  );
}

/** Why no fit can start, if so. */
function obstacleOf({ data, isReading }: State): string | undefined {
  if (!data) return "Give it some measurements first.";
  const { problem } = data.preview;
  if (!problem || isReading) return;
  if (isOfFiles(problem)) return "First answer the message about the files, in step 1.";
  return `First correct “${labelOf(problem.key)}”.`;
}

function statusOf(state: State): string {
  const { fitting, outcome } = state;
  if (fitting) return fitting.isEnding ? "Finishing the best model so far…" : `${fitting.percent}%`;
  return obstacleOf(state) ?? outcome?.text ?? "It takes from seconds to a few minutes.";
}

export function FitStep(state: State): VNode {
  const { data, entries, fitting, outcome } = state;
  return (
    <Step number={2} title="Learn a model">
      <div class="row">
        {data && entries.length > 0 && <StartingModel data={data} entries={entries} />}
        {data && <Settings names={["effort"]} flags={data.flags} onChange={setFlags} />}
        <Button isPrimary isDisabled={Boolean(fitting ?? obstacleOf(state))} onClick={fit}>
          Fit
        </Button>
        {fitting && <Button onClick={cancel}>{fitting.isEnding ? "Discard it" : "Cancel"}</Button>}
        {fitting && <progress max={100} value={fitting.percent} aria-label="Progress" />}
        <span class="note" role={fitting ? undefined : "status"}>
          <Name text={statusOf(state)} />
        </span>
      </div>
      <Alert problem={outcome?.problem} />
      {data && <Equations data={data} />}
      {data && <MoreSettings data={data} />}
    </Step>
  );
}
