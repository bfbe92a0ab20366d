import { useState } from "preact/hooks";
import { Icon } from "./Icon";
import { common } from "./messages";

interface Props {
  onFiles: (files: File[]) => void;
  label?: string;
  /** Which formats are read. */
  hint?: string;
  multiple?: boolean;
  busy?: boolean;
}

export function FileDrop({ onFiles, label, hint, multiple, busy }: Props) {
  const [over, setOver] = useState(false);
  function take(files: FileList | null | undefined) {
    if (files?.length && !busy) onFiles([...files]);
  }
  return (
    <label
      class={over ? "file-drop over" : "file-drop"}
      onDragOver={(event) => {
        event.preventDefault();
        setOver(true);
      }}
      onDragLeave={() => setOver(false)}
      onDrop={(event) => {
        event.preventDefault();
        setOver(false);
        take(event.dataTransfer?.files);
      }}
    >
      <input
        type="file"
        class="visually-hidden"
        multiple={multiple}
        disabled={busy}
        onChange={({ currentTarget: input }) => {
          take(input.files);
          // Otherwise choosing the same file again, after mending it, would do nothing.
          input.value = "";
        }}
      />
      <span class="row">
        {busy ? <span class="spinner" /> : <Icon name="upload" />}
        {label ?? common.dropFiles}
      </span>
      {hint && <span class="muted small">{hint}</span>}
    </label>
  );
}
