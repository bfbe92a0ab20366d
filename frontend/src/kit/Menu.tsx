import type { ComponentChildren } from "preact";
import { useId, useRef } from "preact/hooks";
import { Button, type ButtonProps } from "./Button";
import { Icon } from "./Icon";

type Props = Pick<ButtonProps, "icon" | "kind" | "small" | "disabled"> & { label: string; children: ComponentChildren };

/** A button that drops a list of buttons or links. */
export function Menu({ label, children, ...look }: Props) {
  const id = useId();
  const list = useRef<HTMLDivElement>(null);
  function place(button: HTMLElement) {
    const { left, right, top, bottom } = button.getBoundingClientRect();
    const [toLeft, upward] = [left > innerWidth / 2, top > innerHeight * 0.7];
    const sides = [
      upward ? "auto" : `${bottom + 4}px`,
      toLeft ? `${innerWidth - right}px` : "auto",
      upward ? `${innerHeight - top + 4}px` : "auto",
      toLeft ? "auto" : `${left}px`,
    ];
    list.current?.style.setProperty("inset", sides.join(" "));
  }
  return (
    <>
      <Button {...look} popovertarget={id} onClick={(event) => place(event.currentTarget)}>
        {label}
        <Icon name="down" />
      </Button>
      <div id={id} ref={list} popover="auto" class="menu" onClickCapture={() => list.current?.hidePopover()}>
        {children}
      </div>
    </>
  );
}
