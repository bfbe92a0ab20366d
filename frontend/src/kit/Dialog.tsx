import type { ComponentChildren } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { Button } from "./Button";
import { useAction } from "./loading";
import { common } from "./messages";
import { ProblemNotice } from "./states";

interface Props {
  title: string;
  onClose: () => void;
  /** Makes it a form. It closes when `run` succeeds, and otherwise shows the refusal and keeps what was typed. */
  submit?: { label: string; run: () => unknown; danger?: boolean; disabled?: boolean };
  /** More buttons for the foot. */
  actions?: ComponentChildren;
  wide?: boolean;
  children?: ComponentChildren;
}

/** A modal dialog, open for as long as it is rendered. */
export function Dialog({ title, onClose, submit, actions, wide, children }: Props) {
  const ref = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  const action = useAction(async () => {
    await submit?.run();
    onClose();
  });
  useLayoutEffect(() => {
    const opener = document.activeElement as HTMLElement | null;
    ref.current?.showModal();
    return () => queueMicrotask(() => opener?.focus());
  }, []);
  return (
    <dialog ref={ref} class={wide ? "dialog wide" : "dialog"} aria-labelledby={titleId} onClose={onClose}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          if (submit) void action.run();
        }}
      >
        <h2 id={titleId}>{title}</h2>
        {children}
        <ProblemNotice error={action.error} />
        <div class="dialog-actions row">
          {actions}
          <Button onClick={onClose}>{submit ? common.cancel : common.close}</Button>
          {submit && (
            <Button
              type="submit"
              kind={submit.danger ? "danger" : "primary"}
              busy={action.busy}
              disabled={submit.disabled}
            >
              {submit.label}
            </Button>
          )}
        </div>
      </form>
    </dialog>
  );
}
