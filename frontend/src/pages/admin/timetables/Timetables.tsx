import { useState } from "preact/hooks";
import { api, PagedTable, usePaged } from "../../../api";
import { Empty, FileDrop, formatInstant, formatNumber, idParam, Panel, setParams } from "../../../kit";
import { t } from "./messages";
import { UploadDialog } from "./UploadDialog";
import { Version } from "./Version";

export function Timetables() {
  const versions = usePaged((query) => api.GET("/api/v1/timetables", { params: { query } }), []);
  const [files, setFiles] = useState<File[]>();
  const shown = idParam("timetable") ?? versions.value?.items[0]?.id;
  return (
    <div class="admin-timetables grow">
      <div class="stack">
        <FileDrop multiple label={t.drop} hint={t.formats} onFiles={setFiles} />
        <Panel class="grow">
          <PagedTable
            label={t.versions}
            list={versions}
            rowKey={(version) => version.id}
            onSelect={(version) => setParams({ timetable: version.id })}
            selected={(version) => version.id === shown}
            empty={null}
            columns={[
              {
                title: t.timetable,
                fill: true,
                cell: (version) => (
                  <>
                    <div>{version.name}</div>
                    <div class="muted small">
                      {t.version(version.area, version.version)} ·{" "}
                      <span class="nowrap">{formatInstant(version.created_at).slice(0, 10)}</span>
                    </div>
                  </>
                ),
              },
              { title: t.trains, number: true, cell: (version) => formatNumber(version.trains) },
            ]}
          />
        </Panel>
      </div>
      {shown ? (
        <Version key={shown} id={shown} />
      ) : (
        <Panel>{versions.value && <Empty title={t.none} hint={t.noneHint} />}</Panel>
      )}
      {files && (
        <UploadDialog
          files={files}
          known={versions.value?.items ?? []}
          onClose={() => setFiles(undefined)}
          onUploaded={(id) => {
            versions.reload();
            setParams({ timetable: id });
          }}
        />
      )}
    </div>
  );
}
