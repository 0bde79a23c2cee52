/** @jsxImportSource npm:preact@11.3.0 */

// Small labelled controls.

import { printable } from "../../support/text_table.ts";
import type { Channel } from "../protocol.ts";
import { type ComponentChildren, useId, useRef, type VNode } from "./libraries.ts";

interface Control<Value> {
  readonly label: string;
  readonly value: Value;
  onChange(value: Value): void;
}

/** Text from a file, in which control characters cannot reorder what stands around it. */
export function Name({ text }: { text: string }): VNode {
  return <bdi>{printable(text)}</bdi>;
}

/**
 * What the user chose stays in sight until the answer to it arrives. So the element is given its
 * value only when that changes, or once it `isSettled`.
 */
function useShown<Element extends HTMLInputElement | HTMLSelectElement>(
  value: string,
  isSettled?: boolean,
): (element: Element | null) => void {
  const shown = useRef<string | undefined>(undefined);
  return (element) => {
    if (element && (isSettled || shown.current !== value)) element.value = shown.current = value;
  };
}

export function Select(
  { label, value, options, isSettled, onChange }: Control<string> & {
    isSettled?: boolean;
    options: readonly (string | readonly [value: string, text: string])[];
  },
): VNode {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{printable(label)}</label>
      <select
        id={id}
        ref={useShown(value, isSettled)}
        onChange={(event) => onChange(event.currentTarget.value)}
      >
        {options.map((option) => {
          const [own, text] = typeof option === "string" ? [option, option] : option;
          return <option key={own} value={own}>{printable(text)}</option>;
        })}
      </select>
    </div>
  );
}

export function TextField(
  { label, value, onChange, hint, isNumber }: Control<string> & {
    hint?: string;
    isNumber?: boolean;
  },
): VNode {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{printable(label)}</label>
      <input
        id={id}
        ref={useShown(value)}
        {...isNumber ? { type: "number", step: "any" } : { type: "text" }}
        placeholder={hint}
        spellcheck={false}
        onChange={(event) => onChange(event.currentTarget.value.trim())}
      />
    </div>
  );
}

export function NumberField(
  { value, onChange, ...rest }: Control<number | undefined> & { hint?: string },
): VNode {
  return (
    <TextField
      {...rest}
      isNumber
      value={Number.isFinite(value) ? `${value}` : ""}
      onChange={(text) => onChange(text === "" ? undefined : Number(text))}
    />
  );
}

/** A low and a high. A blank side is open. */
export function RangeFields(
  { label, value = [], onChange }: Control<readonly (number | null)[] | undefined>,
): VNode {
  const ends = [value[0] ?? -Infinity, value[1] ?? Infinity];
  const set = (side: number, end: number): void => {
    const range = ends.with(side, end);
    onChange(range.some(Number.isFinite) ? range : undefined);
  };
  return (
    <div class="pair">
      <NumberField
        label={`Lowest ${label}`}
        hint="none"
        value={ends[0]}
        onChange={(end) => set(0, end ?? -Infinity)}
      />
      <NumberField
        label={`Highest ${label}`}
        hint="none"
        value={ends[1]}
        onChange={(end) => set(1, end ?? Infinity)}
      />
    </div>
  );
}

export function Checkbox({ label, value, onChange }: Control<boolean>): VNode {
  return (
    <label class="check">
      <input
        type="checkbox"
        checked={value}
        onChange={(event) => onChange(event.currentTarget.checked)}
      />
      {printable(label)}
    </label>
  );
}

/** To a thousandth of a channel's range or finer. */
export function rounded(value: number, { low, high }: Channel): number {
  const decimals = 2 - Math.floor(Math.log10(high - low || 1));
  return Number(value.toFixed(Math.min(Math.max(decimals, 0), 100)));
}

/** It reaches this share of the training range past either end. */
const BEYOND = 0.25;

export function Slider(
  { label, value, onChange, channel }: Control<number> & { channel: Channel },
): VNode {
  const id = useId();
  const { low, high } = channel;
  const margin = BEYOND * (high - low) || 1;
  return (
    <div class="field slider">
      <label for={id}>{printable(label)}</label>
      <output for={id}>
        {rounded(value, channel)}
        {value < low || value > high ? ", outside the data" : ""}
      </output>
      <input
        id={id}
        type="range"
        min={low - margin}
        max={high + margin}
        step="any"
        value={value}
        onInput={(event) => onChange(event.currentTarget.valueAsNumber)}
      />
    </div>
  );
}

/** Takes files that are dropped on it, or chosen. */
export function DropZone(
  { label, onFiles, isMultiple, children }: {
    label: string;
    onFiles(files: File[]): void;
    isMultiple?: boolean;
    children?: ComponentChildren;
  },
): VNode {
  const take = (files?: FileList | null): void => {
    if (files?.length) onFiles([...files]);
  };
  return (
    <div
      class="drop"
      onDrop={(event) => {
        event.preventDefault();
        event.stopPropagation();
        take(event.dataTransfer?.files);
      }}
    >
      <label class="button">
        {label}
        <input
          type="file"
          multiple={isMultiple}
          onChange={({ currentTarget }) => {
            take(currentTarget.files);
            // The same file can then be chosen again.
            currentTarget.value = "";
          }}
        />
      </label>
      <p>{children}</p>
    </div>
  );
}

export function Problem(
  { text, children }: { text?: string; children?: ComponentChildren },
): VNode | null {
  return text === undefined ? null : (
    <div class="problem" role="alert">
      <p>
        <Name text={text} />
      </p>
      {children}
    </div>
  );
}

/** A part of a report, which has escaped its names itself. */
export function Report({ html }: { html: string }): VNode {
  // deno-lint-ignore react-no-danger
  return <div class="report" dangerouslySetInnerHTML={{ __html: html }} />;
}

export function Step(
  { number, title, children }: { number: number; title: string; children: ComponentChildren },
): VNode {
  return (
    <section id={`step-${number}`} aria-labelledby={`title-${number}`}>
      <h2 id={`title-${number}`}>
        <span class="number">{number}</span>
        {title}
      </h2>
      {children}
    </section>
  );
}
