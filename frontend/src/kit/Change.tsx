import { formatPercent } from "./format";
import { common } from "./messages";

interface Props {
  from: number;
  to: number;
  /** Left out for a figure that is neither good nor bad in itself. */
  better?: "lower" | "higher";
}

/** How a figure moved against its baseline, with a mark as well as a colour for better or worse. */
export function Change({ from, to, better }: Props) {
  const share = from ? (to - from) / Math.abs(from) : 0;
  const moved = Math.abs(share) >= 0.0005;
  const verdict = moved && better && (share < 0 === (better === "lower") ? "good" : "warn");
  return (
    <span class={`change ${verdict || "muted"}`}>
      {moved ? `${share < 0 ? "−" : "+"}${formatPercent(Math.abs(share), Math.abs(share) < 1 ? 1 : 0)}` : "–"}
      {verdict ? (
        <span role="img" aria-label={verdict === "good" ? common.better : common.worse}>
          {verdict === "good" ? "✓" : "!"}
        </span>
      ) : (
        <span />
      )}
    </span>
  );
}
