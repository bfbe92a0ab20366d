import { useState } from "preact/hooks";
import { MINUTE } from "../../charts/model/clock";
import { Button, ClockField, Dialog, formatClock, Menu, navigate, toastError } from "../../kit";
import { service } from "./service";
import { useNow } from "./state/clock";
import type { Desk } from "./state/desk";
import { t } from "./words/desk";
import { worded } from "./words/refusals";

/** The day's clock, and on a training day the means to stop it, set it and start afresh. */
export function Clock({ desk }: { desk: Desk }) {
  const { id, clock, time_zone } = desk.day;
  const now = useNow(clock, 1);
  const [asking, setAsking] = useState<"time" | "reset">();
  const [time, setTime] = useState(now);
  async function reset(): Promise<void> {
    await service.reset(id);
    desk.edits.clear();
    navigate("desk", { day: id }, { replace: true });
  }
  function askTime(): void {
    setTime(now - (now % MINUTE));
    setAsking("time");
  }
  const close = () => setAsking(undefined);
  return (
    <>
      <span class="desk-clock" role="timer" aria-label={t.clock} title={time_zone}>
        {formatClock(now, true)}
      </span>
      {clock.training && (
        <Menu label={clock.running ? t.training : t.trainingPaused} kind="quiet" disabled={!desk.mayAct}>
          <Button
            icon={clock.running ? "pause" : "play"}
            onClick={() => service.runClock(id, !clock.running).catch(toastError)}
          >
            {clock.running ? t.pauseClock : t.runClock}
          </Button>
          <Button icon="right" onClick={() => service.setClock(id, now + 10 * MINUTE).catch(toastError)}>
            {t.skipAhead}
          </Button>
          <Button icon="clock" onClick={askTime}>
            {t.setClock}…
          </Button>
          <Button icon="refresh" onClick={() => setAsking("reset")}>
            {t.resetDay}…
          </Button>
        </Menu>
      )}
      {asking === "time" && (
        <Dialog
          title={t.setClock}
          onClose={close}
          submit={{ label: t.setClock, run: () => service.setClock(id, time).catch(worded) }}
        >
          <ClockField label={t.clock} value={time} onChange={setTime} />
        </Dialog>
      )}
      {asking === "reset" && (
        <Dialog title={t.resetDay} onClose={close} submit={{ label: t.resetDay, run: reset, danger: true }}>
          <p>{t.resetHint}</p>
        </Dialog>
      )}
    </>
  );
}
