import { useRef, useState } from "preact/hooks";
import { api, body, form, type Schema } from "../../api";
import { Await, Button, Dialog, Menu, Notice, ProblemNotice, Select, toast, useAction, useLoad } from "../../kit";
import { NotesTable } from "../../solver/NotesTable";
import { t } from "./messages";
import type { Editing } from "./Settings";
import type { Case } from "./types";

type Notes = Schema<"Note">[];

/** Brings demand, a current plan or a whole timetable into the case that is open. */
export function DataMenu({ problem, setProblem }: Editing) {
  const picker = useRef<HTMLInputElement>(null);
  const [choosing, setChoosing] = useState(false);
  const [notes, setNotes] = useState<Notes>([]);

  function take(changed: Case, said: Notes) {
    setProblem(changed);
    setNotes(said);
    toast(t.added);
  }

  const adding = useAction(async (files: File[]) => {
    const open = new File([JSON.stringify(problem)], "open case.json");
    const request = { params: { path: { kind: "lineplan" as const } }, ...form([open, ...files]) };
    const converted = await body(api.POST("/api/v1/cases/{kind}", request));
    take(converted.case as unknown as Case, converted.notes);
  });

  async function takeTimetable(id: number) {
    const path = { timetable_id: id };
    const converted = await body(api.GET("/api/v1/timetables/{timetable_id}/lineplan-case", { params: { path } }));
    const taken = converted.case as unknown as Case;
    const known = new Set(taken.stations.map((station) => station.id));
    const demand = problem.demand.filter(({ from, to }) => known.has(from) && known.has(to));
    take({ ...taken, weights: problem.weights, demand }, converted.notes);
  }

  return (
    <>
      {adding.busy && <span class="spinner" />}
      <Menu label={t.add}>
        <Button onClick={() => picker.current?.click()}>{t.addFiles}</Button>
        <Button onClick={() => setChoosing(true)}>{t.fromTimetable}</Button>
      </Menu>
      <input
        ref={picker}
        type="file"
        name="more"
        multiple
        hidden
        onChange={({ currentTarget: input }) => {
          if (input.files?.length) void adding.run([...input.files]);
          input.value = "";
        }}
      />
      {choosing && <TimetableDialog onTake={takeTimetable} onClose={() => setChoosing(false)} />}
      {!!adding.error && (
        <Dialog title={t.addFiles} onClose={adding.clear}>
          <ProblemNotice error={adding.error} />
        </Dialog>
      )}
      {notes.length > 0 && !choosing && (
        <Dialog wide title={t.notes} onClose={() => setNotes([])}>
          <NotesTable notes={notes} />
        </Dialog>
      )}
    </>
  );
}

function TimetableDialog({ onTake, onClose }: { onTake: (id: number) => Promise<void>; onClose: () => void }) {
  const stored = useLoad(() => body(api.GET("/api/v1/timetables")), []);
  const [chosen, choose] = useState<string>();
  const id = chosen ?? stored.value?.items[0]?.id;
  return (
    <Dialog
      title={t.timetable}
      onClose={onClose}
      submit={{ label: t.take, disabled: id === undefined, run: () => onTake(Number(id)) }}
    >
      <Await loaded={stored}>
        {({ items }) =>
          items.length ? (
            <Select
              label={t.timetable}
              hint={t.timetableHint}
              value={String(id)}
              options={items.map((each) => ({ value: String(each.id), label: `${each.name} · v${each.version}` }))}
              onChange={choose}
            />
          ) : (
            <Notice tone="plain">{t.noTimetables}</Notice>
          )
        }
      </Await>
    </Dialog>
  );
}
