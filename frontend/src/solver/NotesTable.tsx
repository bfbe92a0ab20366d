import { useState } from "preact/hooks";
import type { Schema } from "../api";
import { Badge, Button, common, Empty, Table } from "../kit";
import { t } from "./messages";

type Note = Schema<"Note">;

export const NOTE_KINDS = ["dropped", "repaired", "assumed"] as const;
const TONES = { dropped: "bad", repaired: "warn", assumed: "plain" } as const;
const AT_A_TIME = 300;

/** What a reader dropped, repaired or assumed, the gravest first. */
export function NotesTable({ notes }: { notes: readonly Note[] }) {
  const [shown, setShown] = useState(AT_A_TIME);
  const rows = NOTE_KINDS.flatMap((kind) => notes.filter((note) => note.kind === kind));
  return (
    <Table
      label={t.report}
      rows={rows.slice(0, shown)}
      rowKey={(_, index) => index}
      empty={<Empty title={t.noNotes} />}
      columns={[
        { title: t.noteKind, cell: (note) => <Badge tone={TONES[note.kind]}>{t.noteKinds[note.kind]}</Badge> },
        { title: t.note, cell: (note) => note.text },
        { title: t.place, cell: (note) => <span class="muted">{note.place}</span> },
      ]}
      footer={
        rows.length > shown && (
          <div class="padded">
            <Button onClick={() => setShown(shown + AT_A_TIME)}>{common.more}</Button>
          </div>
        )
      }
    />
  );
}
