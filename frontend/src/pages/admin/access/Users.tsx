import { useState } from "preact/hooks";
import {
  api,
  body,
  LEAST_PASSWORD_LENGTH,
  PagedTable,
  restoreSession,
  type Schema,
  session,
  usePaged,
} from "../../../api";
import { Badge, Button, Checkbox, common, Dialog, Instant, Panel, type Role, TextField } from "../../../kit";
import { t } from "./messages";
import { RoleField } from "./parts";

type User = Schema<"User">;

const NEW_PASSWORD = { type: "password", autocomplete: "new-password", minLength: LEAST_PASSWORD_LENGTH } as const;

export function Users() {
  const users = usePaged((query) => api.GET("/api/v1/users", { params: { query } }), []);
  const [editing, setEditing] = useState<User | "new">();
  function close() {
    setEditing(undefined);
    if (session.value?.role === "admin") users.reload();
  }
  return (
    <Panel
      title={t.users}
      actions={
        <Button kind="primary" icon="plus" onClick={() => setEditing("new")}>
          {t.addUser}
        </Button>
      }
    >
      <PagedTable
        label={t.users}
        list={users}
        rowKey={(user) => user.id}
        empty={null}
        columns={[
          {
            title: t.name,
            sort: (user) => user.name,
            cell: ({ name }) => (
              <>
                {name} {name === session.value?.name && <Badge>{t.you}</Badge>}
              </>
            ),
          },
          { title: t.role, sort: (user) => user.role, cell: (user) => common.roles[user.role] },
          {
            title: t.state,
            cell: (user) => (user.disabled ? <Badge>{t.disabled}</Badge> : <Badge tone="good">{t.active}</Badge>),
          },
          { title: t.created, cell: (user) => <Instant at={user.created_at} /> },
          {
            title: common.actions,
            hideTitle: true,
            number: true,
            cell: (user) => (
              <Button small onClick={() => setEditing(user)}>
                {t.edit}
              </Button>
            ),
          },
        ]}
      />
      {editing === "new" ? <AddUser onClose={close} /> : editing && <ChangeUser user={editing} onClose={close} />}
    </Panel>
  );
}

function AddUser({ onClose }: { onClose: () => void }) {
  const [name, setName] = useState("");
  const [role, setRole] = useState<Role>("dispatcher");
  const [password, setPassword] = useState("");
  const run = () => body(api.POST("/api/v1/users", { body: { name: name.trim(), role, password } }));
  return (
    <Dialog title={t.addUser} onClose={onClose} submit={{ label: t.add, run }}>
      <TextField label={t.name} required maxLength={64} autocomplete="off" value={name} onChange={setName} />
      <RoleField value={role} onChange={setRole} />
      <TextField
        {...NEW_PASSWORD}
        label={t.password}
        hint={common.passwordRule(LEAST_PASSWORD_LENGTH)}
        required
        value={password}
        onChange={setPassword}
      />
    </Dialog>
  );
}

function ChangeUser({ user, onClose }: { user: User; onClose: () => void }) {
  const [role, setRole] = useState(user.role);
  const [password, setPassword] = useState("");
  const [disabled, setDisabled] = useState(user.disabled);
  async function run() {
    // Only what was touched, so that the audit log says what changed and another administrator's change stays.
    const change = {
      role: role === user.role ? null : role,
      password: password || null,
      disabled: disabled === user.disabled ? null : disabled,
    };
    if (Object.values(change).every((value) => value === null)) return;
    await body(api.PATCH("/api/v1/users/{user_id}", { params: { path: { user_id: user.id } }, body: change }));
    if (user.name === session.value?.name) await restoreSession();
  }
  return (
    <Dialog title={t.editUser(user.name)} onClose={onClose} submit={{ label: common.save, run }}>
      <RoleField value={role} onChange={setRole} />
      <TextField
        {...NEW_PASSWORD}
        label={t.newPassword}
        hint={t.keepPassword}
        value={password}
        onChange={setPassword}
      />
      <Checkbox label={t.disable} value={disabled} onChange={setDisabled} />
    </Dialog>
  );
}
