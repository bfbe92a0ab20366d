import { useState } from "preact/hooks";
import { api, body, can, form, type Schema } from "../../api";
import {
  Await,
  Button,
  common,
  Dialog,
  Empty,
  Failed,
  FileDrop,
  Loading,
  Notice,
  navigate,
  ProblemNotice,
  Table,
  useAction,
  useLoad,
} from "../../kit";
import { t } from "./messages";
import { clock, seconds } from "./runs";
import type { StationCase } from "./types";

const TIME_LIMIT_S = 30;

async function caseFrom(plan: number, station: string, layout?: unknown): Promise<StationCase> {
  const request = { params: { path: { plan_id: plan } }, body: { station, layout: layout as Record<string, unknown> } };
  return (await body(api.POST("/api/v1/plans/{plan_id}/station-case", request))).case as unknown as StationCase;
}

/** Where the desk's link lands: it makes the station's case, starts a job, and goes on to that. */
export function FromPlan({ plan, station }: { plan: number; station: string }) {
  const allowed = can("dispatcher");
  const opening = useLoad(
    async (signal) => {
      if (!allowed) return;
      const problem = (await caseFrom(plan, station)) as unknown as Record<string, unknown>;
      if (signal.aborted) return;
      const request = { kind: "platform" as const, case: problem, name: station, time_limit_s: TIME_LIMIT_S };
      const job = await body(api.POST("/api/v1/jobs", { body: request }));
      if (!signal.aborted) navigate("station", { job: job.id }, { replace: true });
    },
    [plan, station],
  );
  if (!allowed) return <Empty title={t.cannotOpen} hint={common.viewerOnly} />;
  if (opening.error && !opening.loading)
    return <Failed title={t.cannotOpen} error={opening.error} retry={opening.reload} />;
  return <Loading label={t.opening(station)} />;
}

/** Swaps the assumed throats for the station's own. */
export function OwnLayout({
  problem,
  setProblem,
}: {
  problem: StationCase;
  setProblem: (changed: StationCase) => void;
}) {
  const load = useAction(async (files: File[]) => {
    const read = await body(
      api.POST("/api/v1/cases/{kind}", { params: { path: { kind: "platform" } }, ...form(files) }),
    );
    setProblem(await caseFrom(problem.source_plan ?? 0, problem.station.id, read.case.station));
  });
  return (
    <section class="stack">
      <h3>{t.assumedLayout}</h3>
      <p class="muted small">{problem.description}</p>
      <FileDrop multiple label={t.layoutHint} hint={t.formats} busy={load.busy} onFiles={load.run} />
      <ProblemNotice error={load.error} />
    </section>
  );
}

export function SendPins({ job, point, disabled }: { job: number; point: number; disabled: boolean }) {
  const [open, setOpen] = useState(false);
  return (
    <>
      <Button small icon="pin" disabled={disabled} onClick={() => setOpen(true)}>
        {t.sendPins}
      </Button>
      {open && <PinsDialog job={job} point={point} onClose={() => setOpen(false)} />}
    </>
  );
}

type Pin = Schema<"StationPins">["added"][number];

function pinnedTo(pin: Pin): string {
  if (pin.kind === "time") return `${t.events[pin.event]} ${clock(seconds(pin.time))}`;
  return pin.kind === "track" ? t.trackNamed(pin.track) : "";
}

function PinsDialog({ job, point, onClose }: { job: number; point: number; onClose: () => void }) {
  const fetchPins = () =>
    body(api.GET("/api/v1/jobs/{job_id}/station-pins", { params: { path: { job_id: job }, query: { point } } }));
  const loaded = useLoad(fetchPins, [job, point]);
  const count = loaded.value?.added.length ?? 0;

  async function send() {
    // Fetched again, so that a pin which someone set while this was open is kept.
    const { day, pins } = await fetchPins();
    await body(api.PUT("/api/v1/days/{day}/pins", { params: { path: { day } }, body: { pins } }));
    navigate("desk", { day });
  }

  return (
    <Dialog title={t.pinsTitle} onClose={onClose} submit={{ label: t.pinsSubmit(count), run: send, disabled: !count }}>
      <Await loaded={loaded}>
        {({ added, stale }) => (
          <>
            {stale && <Notice tone="warn">{t.pinsStale}</Notice>}
            <p class="muted">{count ? t.pinsIntro : t.pinsNone}</p>
            {count > 0 && (
              <div class="station-pins">
                <Table
                  label={t.pins}
                  rows={added}
                  rowKey={(_, index) => index}
                  columns={[
                    { title: t.train, cell: (pin) => pin.train },
                    { title: t.pinned, cell: pinnedTo, fill: true },
                  ]}
                />
              </div>
            )}
          </>
        )}
      </Await>
    </Dialog>
  );
}
