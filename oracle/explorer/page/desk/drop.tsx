import { useState } from "preact/hooks";
import type { DropZone } from "./forms.js";

interface DropProps {
  zone: DropZone;
  files: readonly File[];
  setFiles: (files: readonly File[]) => void;
}

/** Several files may be chosen even for one stone, as a glTF brings its buffers. */
export function Drop({ zone: { label, hint, takesMany }, files, setFiles }: DropProps) {
  const [isOver, setOver] = useState(false);
  function take(list: FileList | null | undefined): void {
    const added = Array.from(list ?? []);
    const kept = takesMany ? files.filter(({ name }) => !added.some((file) => file.name === name)) : [];
    if (added.length > 0) setFiles([...kept, ...added]);
  }
  return (
    <div class="drop">
      <label
        class={isOver ? "over" : ""}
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
        <strong>{label}</strong>
        <span>{hint}</span>
        <span class="choose">Drop {takesMany ? "them" : "it"} here, or choose</span>
        <input
          class="unseen"
          type="file"
          multiple
          aria-label={label}
          onChange={({ currentTarget }) => {
            take(currentTarget.files);
            currentTarget.value = "";
          }}
        />
      </label>
      <ul>
        {files.map((file) => (
          <li key={file.name}>
            <bdi>{file.name}</bdi>
            <button
              type="button"
              aria-label={`Remove ${file.name}`}
              onClick={() => setFiles(files.filter((other) => other !== file))}
            >
              Remove
            </button>
          </li>
        ))}
      </ul>
    </div>
  );
}
