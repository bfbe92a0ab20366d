import { useRef, useState } from "preact/hooks";
import { Button } from "./Button";
import { common } from "./messages";

/** Text that is meant to be pasted elsewhere, such as a key or a command. */
export function Copyable({ text }: { text: string }) {
  const code = useRef<HTMLElement>(null);
  const [copied, setCopied] = useState(false);
  async function copy() {
    if (code.current) getSelection()?.selectAllChildren(code.current);
    // A page on plain HTTP has no clipboard API, and control rooms' networks often are on plain HTTP.
    if (navigator.clipboard) await navigator.clipboard.writeText(text);
    else if (!document.execCommand("copy")) return;
    setCopied(true);
  }
  return (
    <div class="copyable row">
      <code ref={code} class="grow">
        {text}
      </code>
      <Button small icon={copied ? "check" : "copy"} onClick={() => copy().catch(() => setCopied(false))}>
        {copied ? common.copied : common.copy}
      </Button>
    </div>
  );
}
