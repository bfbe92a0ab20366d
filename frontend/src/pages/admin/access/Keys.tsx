import { useState } from "preact/hooks";
import { api, body, PagedTable, type Schema, usePaged } from "../../../api";
import { Badge, Button, common, Dialog, Empty, Instant, Panel, type Role, TextField } from "../../../kit";
import { t } from "./messages";
import { RoleField, SecretDialog } from "./parts";

export function Keys() {
  const keys = usePaged((query) => api.GET("/api/v1/keys", { params: { query } }), []);
  const [adding, setAdding] = useState(false);
  const [secret, setSecret] = useState<string>();
  const [revoking, setRevoking] = useState<Schema<"Key">>();

  async function create(wanted: Schema<"NewKey">) {
    setSecret((await body(api.POST("/api/v1/keys", { body: wanted }))).key);
    keys.reload();
  }
  async function revoke(id: number) {
    await body(api.DELETE("/api/v1/keys/{key_id}", { params: { path: { key_id: id } } }));
    keys.reload();
  }
  return (
    <Panel
      title={t.keys}
      actions={
        <Button kind="primary" icon="plus" onClick={() => setAdding(true)}>
          {t.addKey}
        </Button>
      }
    >
      <PagedTable
        label={t.keys}
        list={keys}
        rowKey={(key) => key.id}
        empty={<Empty title={t.noKeys} hint={t.noKeysHint} />}
        columns={[
          { title: t.name, sort: (key) => key.name, cell: (key) => key.name },
          { title: t.prefix, cell: (key) => <code>{key.prefix}</code> },
          { title: t.role, cell: (key) => common.roles[key.role] },
          {
            title: t.state,
            cell: (key) => (key.revoked_at ? <Badge>{t.revoked}</Badge> : <Badge tone="good">{t.active}</Badge>),
          },
          { title: t.created, cell: (key) => <Instant at={key.created_at} /> },
          {
            title: common.actions,
            hideTitle: true,
            number: true,
            cell: (key) =>
              !key.revoked_at && (
                <Button small kind="danger" onClick={() => setRevoking(key)}>
                  {t.revoke}
                </Button>
              ),
          },
        ]}
      />
      {adding && <AddKey create={create} onClose={() => setAdding(false)} />}
      {secret && !adding && (
        <SecretDialog title={t.newKey} secret={secret} use={t.keyUse} onClose={() => setSecret(undefined)} />
      )}
      {revoking && (
        <Dialog
          title={t.revokeTitle(revoking.name)}
          onClose={() => setRevoking(undefined)}
          submit={{ label: t.revoke, danger: true, run: () => revoke(revoking.id) }}
        >
          <p>{t.revokeWarning}</p>
        </Dialog>
      )}
    </Panel>
  );
}

function AddKey({ create, onClose }: { create: (wanted: Schema<"NewKey">) => unknown; onClose: () => void }) {
  const [name, setName] = useState("");
  const [role, setRole] = useState<Role>("viewer");
  return (
    <Dialog
      title={t.addKey}
      onClose={onClose}
      submit={{ label: t.create, run: () => create({ name: name.trim(), role }) }}
    >
      <TextField
        label={t.name}
        hint={t.keyNameHint}
        required
        maxLength={64}
        autocomplete="off"
        value={name}
        onChange={setName}
      />
      <RoleField value={role} onChange={setRole} />
    </Dialog>
  );
}
