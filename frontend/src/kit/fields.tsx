import type { ComponentChildren, ComponentProps } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { Button } from "./Button";
import { formatClock, parseClock } from "./format";

interface Labelled {
  label: string;
  hint?: string;
  /** The label beside the control, as in a toolbar. */
  inline?: boolean;
}

interface Value<T> {
  value: T;
  onChange: (value: T) => void;
}

export interface Choice<T extends string> {
  value: T;
  label: string;
}

type InputProps = Pick<
  ComponentProps<"input">,
  | "required"
  | "disabled"
  | "placeholder"
  | "autocomplete"
  | "autofocus"
  | "minLength"
  | "maxLength"
  | "name"
  | "pattern"
> & {
  /** The id of a datalist of suggestions. */
  list?: string;
};

export function Field({ label, hint, inline, children }: Labelled & { children: ComponentChildren }) {
  return (
    <div class={inline ? "field inline" : "field"}>
      {/* biome-ignore lint/a11y/noLabelWithoutControl: the control is the child */}
      <label>
        <span class="field-label">{label}</span>
        {children}
      </label>
      {hint && <span class="muted small">{hint}</span>}
    </div>
  );
}

type TextProps = Labelled & Value<string> & InputProps & { type?: "text" | "password" | "url" | "date" | "search" };

export function TextField({ label, hint, inline, onChange, type = "text", list, ...rest }: TextProps) {
  return (
    <Field {...{ label, hint, inline }}>
      <input
        type={type as "text"}
        list={list as string}
        onInput={(event) => onChange(event.currentTarget.value)}
        {...rest}
      />
    </Field>
  );
}

/** Keeps what is being typed, so that a half-typed value is not rewritten under the cursor. */
function useDraft(value: number, show: (value: number) => string, read: (text: string) => number | undefined) {
  const [text, setText] = useState(show(value));
  useLayoutEffect(() => setText(read(text) === value ? text : show(value)), [value]);
  return [text, setText] as const;
}

type NumberProps = Labelled & Value<number> & { min?: number; max?: number; step?: number; disabled?: boolean };

export function NumberField({ label, hint, inline, value, onChange, step, ...rest }: NumberProps) {
  const [text, setText] = useDraft(value, String, Number.parseFloat);
  return (
    <Field {...{ label, hint, inline }}>
      <input
        type="number"
        required
        step={step ?? "any"}
        style={inline ? { width: "72px" } : undefined}
        value={text}
        onInput={({ currentTarget: input }) => {
          setText(input.value);
          if (input.validity.valid) onChange(input.valueAsNumber);
        }}
        onBlur={() => setText(String(value))}
        {...rest}
      />
    </Field>
  );
}

/** A time of the operating day, in seconds. The browser's own time field cannot go past 24:00. */
export function ClockField({
  label,
  hint,
  inline,
  value,
  onChange,
  disabled,
}: Labelled & Value<number> & { disabled?: boolean }) {
  const show = (time: number) => formatClock(time, time % 60 !== 0);
  const [text, setText] = useDraft(value, show, parseClock);
  const valid = parseClock(text) !== undefined;
  return (
    <Field {...{ label, hint, inline }}>
      <input
        ref={(input) => input?.setCustomValidity(valid ? "" : "HH:MM")}
        size={7}
        placeholder="HH:MM"
        aria-invalid={!valid}
        disabled={disabled}
        value={text}
        onInput={({ currentTarget: input }) => {
          setText(input.value);
          const time = parseClock(input.value);
          if (time !== undefined) onChange(time);
        }}
        onBlur={() => valid && setText(show(value))}
      />
    </Field>
  );
}

type ChoiceProps<T extends string> = Labelled & Value<T> & { options: readonly Choice<T>[]; disabled?: boolean };

export function Select<T extends string>({ label, hint, inline, value, onChange, options, disabled }: ChoiceProps<T>) {
  return (
    <Field {...{ label, hint, inline }}>
      <select
        aria-label={label}
        value={value}
        disabled={disabled}
        onChange={(event) => onChange(event.currentTarget.value as T)}
      >
        {options.map((option) => (
          <option key={option.value} value={option.value}>
            {option.label}
          </option>
        ))}
      </select>
    </Field>
  );
}

/** Two to four choices, all in sight. */
export function Segmented<T extends string>({ label, value, onChange, options, disabled }: ChoiceProps<T>) {
  return (
    <fieldset class="segmented" aria-label={label} disabled={disabled}>
      {options.map((option) => (
        <Button key={option.value} small aria-pressed={option.value === value} onClick={() => onChange(option.value)}>
          {option.label}
        </Button>
      ))}
    </fieldset>
  );
}

export function Checkbox({ label, value, onChange, disabled }: { label: string; disabled?: boolean } & Value<boolean>) {
  return (
    <label class="checkbox">
      <input
        type="checkbox"
        checked={value}
        disabled={disabled}
        onChange={(event) => onChange(event.currentTarget.checked)}
      />
      {label}
    </label>
  );
}
