/** @jsxImportSource npm:preact@11.3.0 */

// What the user knows beside the data: equations, or an earlier model.

import { EQUATIONS } from "../problem.ts";
import { changeStudy, setFlags } from "./data.ts";
import { Select, useShown } from "./fields.tsx";
import { useId, type VNode } from "./libraries.ts";
import { Message } from "./parts.tsx";
import { Settings } from "./settings.tsx";
import type { Data, Entry } from "./store.ts";

const SAMPLE = `parameters:
  gain: 4 # a first guess
  drag: { guess: 1, low: 0 }
derivatives:
  speed: gain * voltage - drag * speed`;

export function Equations({ data: { equations = "", flags, preview } }: { data: Data }): VNode {
  const id = useId();
  const fault = preview.problem?.key === EQUATIONS ? preview.problem : undefined;
  const set = (text: string): Promise<void> =>
    changeStudy(({ flags }) =>
      text.trim()
        ? { equations: text, from: undefined }
        : { equations: undefined, flags: { ...flags, correction: undefined } }
    );
  return (
    <details>
      <summary>Use your own equations{equations && " (in use)"}</summary>
      <p class="note">
        Their parameters are fitted, and get error bars. A derivative is in the data's time, and has
        the name of its column. A state that has no column is hidden, and any other name is an
        input.
      </p>
      <div class="field">
        <label for={id}>Equations</label>
        <textarea
          id={id}
          ref={useShown(equations)}
          rows={Math.max(6, equations.split("\n").length + 1)}
          placeholder={SAMPLE}
          spellcheck={false}
          aria-invalid={fault !== undefined}
          aria-describedby={fault && `${id}-fault`}
          onChange={(event) => set(event.currentTarget.value)}
        />
        {fault && (
          <p class="fault" id={`${id}-fault`} role="alert">
            {fault.line && (
              <span>
                Line {fault.line}, <code>{equations.split("\n")[fault.line - 1].trim()}</code>
                <br />
              </span>
            )}
            <Message text={fault.text} />
          </p>
        )}
      </div>
      {equations && <Settings names={["correction"]} flags={flags} onChange={setFlags} />}
    </details>
  );
}

export function StartingModel({ data, entries }: { data: Data; entries: readonly Entry[] }): VNode {
  const start = (id: string): Promise<void> =>
    changeStudy(({ flags }) => {
      const from = entries.find((entry) => `${entry.id}` === id)?.text;
      return from
        ? { from, equations: undefined, flags: { ...flags, correction: undefined } }
        : { from };
    });
  return (
    <Select
      label="What to make"
      value={`${entries.find(({ text }) => text === data.from)?.id ?? ""}`}
      options={[
        ["", "a new model"],
        ...entries.map(({ id, name }) => [`${id}`, `an update of ${name}`] as const),
      ]}
      onChange={start}
    />
  );
}
