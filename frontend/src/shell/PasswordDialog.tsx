import { useState } from "preact/hooks";
import { api, body, LEAST_PASSWORD_LENGTH } from "../api";
import { common, Dialog, TextField, toast } from "../kit";
import { t } from "./messages";

export function PasswordDialog({ onClose }: { onClose: () => void }) {
  const [current, setCurrent] = useState("");
  const [wanted, setWanted] = useState("");
  const [repeated, setRepeated] = useState("");
  async function change() {
    if (wanted !== repeated) throw new Error(t.passwordsDiffer);
    await body(api.PUT("/api/v1/session/password", { body: { current, new: wanted } }));
    toast(t.passwordChanged);
  }
  const fresh = { type: "password", autocomplete: "new-password", required: true } as const;
  return (
    <Dialog title={t.changePassword} onClose={onClose} submit={{ label: common.save, run: change }}>
      <TextField
        label={t.currentPassword}
        hint={t.noPasswordYet}
        type="password"
        autocomplete="current-password"
        value={current}
        onChange={setCurrent}
      />
      <TextField
        {...fresh}
        label={t.newPassword}
        hint={common.passwordRule(LEAST_PASSWORD_LENGTH)}
        minLength={LEAST_PASSWORD_LENGTH}
        value={wanted}
        onChange={setWanted}
      />
      <TextField {...fresh} label={t.repeatPassword} value={repeated} onChange={setRepeated} />
    </Dialog>
  );
}
