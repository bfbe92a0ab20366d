import { signal } from "@preact/signals";
import { Button } from "./Button";
import { common } from "./messages";
import { describe } from "./problem";
import { Notice, type Tone } from "./states";

interface Toast {
  text: string;
  tone: Tone;
}

const SHOWN_MS = 5000;
const shown = signal<Toast[]>([]);

function dismiss(old: Toast): void {
  shown.value = shown.value.filter((other) => other !== old);
}

/** A passing word that something was done. A bad one stays until it is closed. */
export function toast(text: string, tone: Tone = "good"): void {
  const added = { text, tone };
  shown.value = [
    ...shown
      .peek()
      .filter((other) => other.text !== text)
      .slice(-2),
    added,
  ];
  if (tone !== "bad") setTimeout(() => dismiss(added), SHOWN_MS);
}

export const toastError = (error: unknown) => toast(describe(error), "bad");

export function Toasts() {
  return (
    <div class="toasts stack" aria-live="polite">
      {shown.value.map((item) => (
        <Notice key={item.text} tone={item.tone}>
          <div class="row">
            <span class="grow">{item.text}</span>
            {item.tone === "bad" && (
              <Button small kind="quiet" icon="close" label={common.close} onClick={() => dismiss(item)} />
            )}
          </div>
        </Notice>
      ))}
    </div>
  );
}
