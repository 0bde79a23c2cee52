/** @jsxImportSource npm:preact@11.3.0 */

import { Step } from "./controls.tsx";
import type { VNode } from "./libraries.ts";
import { Control } from "./play/control.tsx";
import { Frequencies } from "./play/frequencies.tsx";
import { Response } from "./play/response.tsx";
import type { State } from "./workbench.ts";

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
