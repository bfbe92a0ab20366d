import { useState } from "preact/hooks";
import { api, body, PagedTable, type Schema, usePaged } from "../../../api";
import {
  Badge,
  Button,
  Checkbox,
  common,
  Dialog,
  Empty,
  Instant,
  Panel,
  ProblemNotice,
  TextField,
  useAction,
  wordFor,
} from "../../../kit";
import { t } from "./messages";
import { SecretDialog } from "./parts";

type Webhook = Schema<"Webhook">;

const EVENTS: Webhook["events"] = ["plan.approved", "replan.ended"];
const TONES = { pending: "warn", delivered: "good", abandoned: "bad" } as const;
const REFRESH_MS = 2000;

export function Webhooks() {
  const webhooks = usePaged((query) => api.GET("/api/v1/webhooks", { params: { query } }), []);
  const [adding, setAdding] = useState(false);
  const [secret, setSecret] = useState<string>();
  const [removing, setRemoving] = useState<Webhook>();
  const [watched, setWatched] = useState<Webhook>();

  async function create(wanted: Schema<"NewWebhook">) {
    setSecret((await body(api.POST("/api/v1/webhooks", { body: wanted }))).secret);
    webhooks.reload();
  }
  async function remove(id: number) {
    await body(api.DELETE("/api/v1/webhooks/{webhook_id}", { params: { path: { webhook_id: id } } }));
    webhooks.reload();
  }
  const buttons = (webhook: Webhook) => (
    <div class="row admin-row-actions">
      <Button small onClick={() => setWatched(webhook)}>
        {t.deliveries}
      </Button>
      <Button small kind="danger" onClick={() => setRemoving(webhook)}>
        {t.remove}
      </Button>
    </div>
  );
  return (
    <Panel
      title={t.webhooks}
      actions={
        <Button kind="primary" icon="plus" onClick={() => setAdding(true)}>
          {t.addWebhook}
        </Button>
      }
    >
      <PagedTable
        label={t.webhooks}
        list={webhooks}
        rowKey={(webhook) => webhook.id}
        empty={<Empty title={t.noWebhooks} hint={t.noWebhooksHint} />}
        columns={[
          { title: t.url, fill: true, cell: (webhook) => webhook.url },
          {
            title: t.events,
            cell: ({ events }) => <span class="nowrap">{events.map((event) => t.eventNames[event]).join(" · ")}</span>,
          },
          { title: t.created, cell: (webhook) => <Instant at={webhook.created_at} /> },
          { title: common.actions, hideTitle: true, cell: buttons },
        ]}
      />
      {adding && <AddWebhook create={create} onClose={() => setAdding(false)} />}
      {secret && !adding && (
        <SecretDialog title={t.newSecret} secret={secret} use={t.secretUse} onClose={() => setSecret(undefined)} />
      )}
      {watched && <Deliveries webhook={watched} onClose={() => setWatched(undefined)} />}
      {removing && (
        <Dialog
          title={t.removeTitle}
          onClose={() => setRemoving(undefined)}
          submit={{ label: t.remove, danger: true, run: () => remove(removing.id) }}
        >
          <p>{t.removeWarning(removing.url)}</p>
        </Dialog>
      )}
    </Panel>
  );
}

function AddWebhook({ create, onClose }: { create: (wanted: Schema<"NewWebhook">) => unknown; onClose: () => void }) {
  const [url, setUrl] = useState("");
  const [events, setEvents] = useState(EVENTS.slice(0, 1));
  return (
    <Dialog
      title={t.addWebhook}
      onClose={onClose}
      submit={{ label: t.add, disabled: !events.length, run: () => create({ url, events }) }}
    >
      <TextField label={t.url} type="url" placeholder="https://" required value={url} onChange={setUrl} />
      <div class="field">
        <span class="field-label">{t.events}</span>
        {EVENTS.map((event) => (
          <Checkbox
            key={event}
            label={t.eventNames[event]}
            value={events.includes(event)}
            onChange={(on) => setEvents(on ? [...events, event] : events.filter((other) => other !== event))}
          />
        ))}
      </div>
    </Dialog>
  );
}

function Deliveries({ webhook, onClose }: { webhook: Webhook; onClose: () => void }) {
  const path = { webhook_id: webhook.id };
  const deliveries = usePaged(
    (query) => api.GET("/api/v1/webhooks/{webhook_id}/deliveries", { params: { path, query } }),
    [webhook.id],
    REFRESH_MS,
  );
  const ping = useAction(() =>
    body(api.POST("/api/v1/webhooks/{webhook_id}/ping", { params: { path } })).then(deliveries.reload),
  );
  return (
    <Dialog
      wide
      title={webhook.url}
      onClose={onClose}
      actions={
        <Button busy={ping.busy} onClick={() => ping.run()}>
          {t.ping}
        </Button>
      }
    >
      <PagedTable
        label={t.deliveries}
        list={deliveries}
        rowKey={(delivery) => delivery.id}
        empty={<Empty title={t.noDeliveries} hint={t.noDeliveriesHint} />}
        columns={[
          { title: t.created, cell: (delivery) => <Instant at={delivery.created_at} /> },
          { title: t.event, cell: (delivery) => wordFor(t.eventNames, delivery.event) },
          { title: t.state, cell: ({ state }) => <Badge tone={TONES[state]}>{t.deliveryStates[state]}</Badge> },
          { title: t.attempts, number: true, cell: (delivery) => delivery.attempts },
          { title: t.outcome, cell: (delivery) => delivery.last_outcome },
        ]}
      />
      <ProblemNotice error={ping.error} />
    </Dialog>
  );
}
