import { useId, useRef, useState } from "preact/hooks";
import { api, body, form, type Schema } from "../../../api";
import { Dialog, Problem, Select, TextField } from "../../../kit";
import { withoutBareFlags } from "../../../solver";
import { t, uploadFields } from "./messages";

const ENCODINGS = ["UTF-8", "GB18030", "Big5", "Shift_JIS", "Windows-1250", "Windows-1251", "Windows-1252", "UTF-16"];

interface Props {
  files: File[];
  known: Schema<"TimetableVersion">[];
  onUploaded: (id: number) => void;
  onClose: () => void;
}

/** Where a file of this name went before, or else the Latin words of its name. */
function likelyArea(fileName: string, known: Props["known"]): string {
  const words =
    fileName
      .replace(/\.[^.]*$/, "")
      .toLowerCase()
      .match(/[a-z0-9]+/g) ?? [];
  return known.find((version) => version.file_name === fileName)?.area ?? words.join("-").slice(0, 40);
}

const withFieldNames = (text: string) => withoutBareFlags(text, uploadFields());

export function UploadDialog({ files, known, onUploaded, onClose }: Props) {
  const [area, setArea] = useState(likelyArea(files[0]?.name ?? "", known));
  const [date, setDate] = useState("");
  const [routes, setRoutes] = useState("");
  const [encoding, setEncoding] = useState("");
  const areas = useId();
  const more = useRef<HTMLDetailsElement>(null);

  async function upload() {
    const route = routes.split(/[,，]/).map((id) => id.trim());
    try {
      onUploaded((await body(api.POST("/api/v1/timetables", form(files, { area, date, route, encoding })))).id);
    } catch (error) {
      if (!(error instanceof Problem) || withFieldNames(error.message) === error.message) throw error;
      more.current?.setAttribute("open", "");
      throw new Problem(error.status, error.id, withFieldNames(error.message), error.problems.map(withFieldNames));
    }
  }
  return (
    <Dialog title={t.uploadTitle} onClose={onClose} submit={{ label: t.upload, run: upload }}>
      <p class="copyable">{files.map((file) => file.name).join(", ")}</p>
      <TextField
        label={t.area}
        hint={t.areaHint}
        required
        list={areas}
        pattern="[a-z0-9][a-z0-9\-]{0,39}"
        value={area}
        onChange={setArea}
      />
      <datalist id={areas}>
        {[...new Set(known.map((version) => version.area))].map((name) => (
          <option key={name} value={name} />
        ))}
      </datalist>
      <details ref={more}>
        <summary>{t.moreOptions}</summary>
        <div class="stack">
          <div class="admin-pair">
            <Select
              label={t.encoding}
              value={encoding}
              onChange={setEncoding}
              options={["", ...ENCODINGS].map((value) => ({ value, label: value || t.automatic }))}
            />
            <TextField label={t.serviceDate} type="date" value={date} onChange={setDate} />
          </div>
          <TextField label={t.routes} hint={t.routesHint} value={routes} onChange={setRoutes} />
        </div>
      </details>
    </Dialog>
  );
}
