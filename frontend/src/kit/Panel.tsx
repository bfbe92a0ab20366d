import { type ComponentChildren, Fragment } from "preact";

interface Props {
  /** A string becomes the heading; anything else, such as tabs, stands in its place. */
  title?: ComponentChildren;
  actions?: ComponentChildren;
  padded?: boolean;
  class?: string;
  children?: ComponentChildren;
}

export function Panel({ title, actions, padded, class: extra = "", children }: Props) {
  return (
    <section class={`panel ${extra}`}>
      {(title || actions) && (
        <div class="panel-head">
          {typeof title === "string" ? <h2 class="ellipsis">{title}</h2> : title}
          {actions && <div class="panel-actions row">{actions}</div>}
        </div>
      )}
      <div class={padded ? "panel-body padded" : "panel-body"}>{children}</div>
    </section>
  );
}

export interface Figure {
  label: string;
  value: ComponentChildren;
  /** A unit or a comparison, in small type after the value. */
  note?: ComponentChildren;
}

/** A row of headline figures. */
export function Figures({ items }: { items: readonly Figure[] }) {
  return (
    <dl class="figures">
      {items.map(({ label, value, note }) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>
            {value}
            {note != null && <small>{note}</small>}
          </dd>
        </div>
      ))}
    </dl>
  );
}

/** Labels beside their values. Those with no value are left out. */
export function Facts({ items }: { items: readonly [label: string, value: ComponentChildren][] }) {
  return (
    <dl class="facts">
      {items
        .filter(([, value]) => value != null)
        .map(([label, value]) => (
          <Fragment key={label}>
            <dt>{label}</dt>
            <dd>{value}</dd>
          </Fragment>
        ))}
    </dl>
  );
}
