import { ROLES } from "../../../api";
import { Copyable, common, Dialog, Notice, type Role, Select } from "../../../kit";
import { t } from "./messages";

export function RoleField({ value, onChange }: { value: Role; onChange: (role: Role) => void }) {
  const options = ROLES.map((role) => ({ value: role, label: common.roles[role] }));
  return <Select label={t.role} hint={t.roleHints[value]} {...{ value, onChange, options }} />;
}

export function SecretDialog({
  title,
  secret,
  use,
  onClose,
}: {
  title: string;
  secret: string;
  use: string;
  onClose: () => void;
}) {
  return (
    <Dialog title={title} onClose={onClose}>
      <Notice tone="warn">{t.shownOnce}</Notice>
      <Copyable text={secret} />
      <p class="muted">{use}</p>
    </Dialog>
  );
}
