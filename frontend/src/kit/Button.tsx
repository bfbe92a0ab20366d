import type { ComponentChildren, ComponentProps } from "preact";
import { Icon, type IconName } from "./Icon";

interface Look {
  kind?: "primary" | "danger" | "quiet";
  small?: boolean;
  icon?: IconName;
  /** The name of a button that shows only an icon. */
  label?: string;
  children?: ComponentChildren;
}

const classes = ({ kind, small, children }: Look) =>
  ["button", kind, small && "small", children == null && "icon-only"].filter(Boolean).join(" ");

export type ButtonProps = Look & { busy?: boolean } & Omit<ComponentProps<"button">, keyof Look | "class">;

export function Button({ kind, small, icon, label, busy, disabled, children, ...rest }: ButtonProps) {
  return (
    <button
      type="button"
      class={classes({ kind, small, children })}
      aria-label={label}
      title={label}
      disabled={busy || disabled}
      {...rest}
    >
      {busy ? <span class="spinner" /> : icon && <Icon name={icon} />}
      {children}
    </button>
  );
}

type LinkProps = Look & { href: string; download?: boolean | string; target?: string };

export function LinkButton({ href, download, target, ...look }: LinkProps) {
  return (
    <a
      class={classes(look)}
      href={href}
      download={download === true ? "" : download || undefined}
      target={target}
      aria-label={look.label}
      title={look.label}
    >
      {look.icon && <Icon name={look.icon} />}
      {look.children}
    </a>
  );
}
