import { messages, wordFor } from "../kit";

const t = messages(
  { key: "key", others: { service: "The service", "command line": "Command line" } },
  { key: "密钥", others: { service: "系统", "command line": "命令行" } },
);

/** Who did something, from the service's `user:NAME`, `key:NAME#ID`, `command line` or `service`. */
export function Actor({ actor }: { actor: string }) {
  const [, kind, name] = /^(user|key):(.*)$/.exec(actor) ?? [];
  if (!kind) return <span class="muted nowrap">{wordFor(t.others, actor)}</span>;
  return (
    <span class="nowrap">
      {kind === "key" && <span class="muted">{t.key} </span>}
      {name}
    </span>
  );
}
