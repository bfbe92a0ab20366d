import { groups } from "d3-array";
import { useState } from "preact/hooks";
import type { Schema } from "../api";
import { Badge, Button, common, Table } from "../kit";
import { withoutBareFlags } from "./flags";
import { t } from "./messages";

type Note = Schema<"Note">;

const NOTE_KINDS = ["dropped", "repaired", "assumed"] as const;
const TONES = { dropped: "bad", repaired: "warn", assumed: "plain" } as const;
const SAMPLES = 2;
const AT_A_TIME = 200;

/** What a reader dropped, repaired or assumed. Notes on one topic are folded, so that hundreds hide no single one. */
export function NotesTable({ notes, fields }: { notes: readonly Note[]; fields?: Record<string, string> }) {
  const [unfolded, setUnfolded] = useState<Record<string, number>>({});
  const gravestFirst = NOTE_KINDS.flatMap((kind) => notes.filter((note) => note.kind === kind));
  const rows = groups(gravestFirst, (note) => `${note.kind} ${note.topic}`).flatMap(([topic, alike]) => {
    const shown = alike.slice(0, unfolded[topic] ?? SAMPLES);
    const unfold = () => setUnfolded({ ...unfolded, [topic]: shown.length + AT_A_TIME });
    return shown.map((note, index) => ({
      ...note,
      unfold,
      folded: index === shown.length - 1 ? alike.length - shown.length : 0,
    }));
  });
  return (
    <Table
      label={t.report}
      rows={rows}
      rowKey={(_, index) => index}
      columns={[
        { title: t.noteKind, cell: (note) => <Badge tone={TONES[note.kind]}>{t.noteKinds[note.kind]}</Badge> },
        { title: t.note, cell: (note) => withoutBareFlags(note.text, fields) },
        { title: t.place, cell: (note) => <span class="muted">{note.place}</span> },
        {
          title: common.more,
          hideTitle: true,
          number: true,
          cell: ({ folded, unfold }) =>
            folded > 0 && (
              <Button small onClick={unfold}>
                {t.moreAlike(folded)}
              </Button>
            ),
        },
      ]}
    />
  );
}

export function NoteCounts({ notes }: { notes: readonly Note[] }) {
  if (!notes.length) return <Badge tone="good">{t.noNotes}</Badge>;
  return (
    <>
      {NOTE_KINDS.map((kind) => {
        const count = notes.filter((note) => note.kind === kind).length;
        return count > 0 && <Badge key={kind} tone={TONES[kind]}>{`${t.noteKinds[kind]} ${count}`}</Badge>;
      })}
    </>
  );
}
