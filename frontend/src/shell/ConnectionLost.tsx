import { formatDuration, Icon, useTick } from "../kit";
import { t } from "./messages";

/** It gives an age, as a time of day would be misread beside a training clock or one of another zone. */
export function ConnectionLost({ since }: { since: Date }) {
  useTick(1000);
  return (
    <div class="connection-lost row">
      <Icon name="warning" />
      <strong role="alert">{t.lost}</strong>
      {t.lostAdvice(formatDuration((Date.now() - since.getTime()) / 1000))}
    </div>
  );
}
