import { useEffect, useState } from "preact/hooks";
import { messageOf } from "../../../errors.js";
import type { DeskInfo, Slot } from "../../desk/model.js";
import type { Order } from "../../desk/order.js";
import { Heading } from "../parts.js";
import { Drop } from "./drop.js";
import { type Field, FORMS } from "./forms.js";
import { startTask } from "./server.js";
import type { Signer } from "./signer.js";

type Values = Readonly<Record<string, string>>;

interface Draft {
  readonly values: Values;
  readonly labels: Values;
  readonly files: Partial<Record<Slot, readonly File[]>>;
}

/** The latest task's form, so that whoever must mend one field need not fill in the rest again. */
let latest: { task: string; kind: string; draft: Draft } | undefined;

export function formToMend(task: string): string | undefined {
  return latest?.task === task ? `#/desk/${latest.kind}?mend` : undefined;
}

interface FormProps {
  kind: Order["kind"];
  query: URLSearchParams;
  info: DeskInfo;
  signer: Signer;
}

export function FormPage({ kind, query, info, signer: { account, devAccount } }: FormProps) {
  const { title, lede, submit, zones = [], fields = [], more = [] } = FORMS[kind];
  const mended = query.has("mend") && latest?.kind === kind ? latest.draft : undefined;
  const [draft, setDraft] = useState<Draft>(mended ?? { values: Object.fromEntries(query), labels: {}, files: {} });
  const [state, setState] = useState<{ progress?: string; error?: string }>({});
  const { values, labels } = draft;
  const files = zones.flatMap(({ slot }) => (draft.files[slot] ?? []).map((file) => ({ slot, file })));

  useEffect(keepStrayDrops, []);

  function check(): void {
    const lacking = zones.find(({ slot }) => !draft.files[slot]?.length);
    const large = files.find(({ file }) => file.size > info.fileBytes)?.file;
    if (!submit && !account) throw new Error("Choose who signs, at the top of the page.");
    if (kind === "check" && lacking?.slot === "reference" && info.chainId !== null)
      throw new Error('Drop the reference too. With a scan alone, go to "Look up a scan" on the desk.');
    if (lacking) throw new Error(`Drop the ${lacking.label.toLowerCase()} first.`);
    if (large) {
      throw new Error(
        `${large.name} is over the desk's limit of ${info.fileBytes >> 20} MiB. Thin it, or use the command line.`,
      );
    }
  }

  async function send(event: Event): Promise<void> {
    event.preventDefault();
    try {
      check();
      setState({ progress: "Starting…" });
      const stated = [...fields, ...more].flatMap(({ name, kind }) => {
        const value = values[name]?.trim();
        return value ? [[name, kind === "tick" || value]] : [];
      });
      const named = Object.entries(labels).filter(([, label]) => label.trim() !== "");
      const order = { ...Object.fromEntries(stated), kind, labels: Object.fromEntries(named), account, devAccount };
      const task = await startTask(order, files, (progress) => setState({ progress }));
      latest = { task, kind, draft };
      (document.activeElement as HTMLElement | null)?.blur();
      location.hash = `#/desk/tasks/${task}`;
    } catch (error) {
      setState({ error: messageOf(error) });
    }
  }

  const change = <Part extends keyof Draft>(part: Part, some: Draft[Part]) =>
    setDraft((before) => ({ ...before, [part]: { ...before[part], ...some } }));
  const inputs = (some: readonly Field[]) =>
    some
      .filter(({ needsDevChain }) => !needsDevChain || info.devAccounts.length > 0)
      .map((field) => (
        <Input
          key={field.name}
          field={field}
          value={values[field.name]}
          set={(value) => change("values", { [field.name]: value })}
        />
      ));
  return (
    <form class="sheet" onSubmit={send}>
      <Heading title={title}>{lede}</Heading>
      <div class="drops">
        {zones.map((zone) => (
          <Drop
            key={zone.slot}
            zone={zone}
            files={draft.files[zone.slot] ?? []}
            setFiles={(some) => change("files", { [zone.slot]: some })}
          />
        ))}
      </div>
      <div class="fields">
        {inputs(fields)}
        {kind === "cut" &&
          files.map(({ file: { name } }) => (
            <Input
              key={name}
              field={{ name, label: `Name for ${name}` }}
              value={labels[name]}
              set={(label) => change("labels", { [name]: label })}
            />
          ))}
      </div>
      {more.length > 0 && (
        <details class="more" open={mended !== undefined}>
          <summary>More options</summary>
          <div class="fields">{inputs(more)}</div>
        </details>
      )}
      <datalist id="actors">
        {info.actors.map(({ name, address }) => (
          <option key={address} value={name} />
        ))}
      </datalist>
      {state.error && (
        <p class="fault" role="alert">
          {state.error}
        </p>
      )}
      <p class="actions">
        <button type="submit" class="button primary" disabled={state.progress !== undefined}>
          {submit ?? "Preview"}
        </button>
        <span role="status">{state.progress ?? (!submit && "Nothing is sent to the chain until you sign.")}</span>
      </p>
    </form>
  );
}

/** A browser opens a file that misses its place, and the form would be lost. */
function keepStrayDrops(): () => void {
  const over = new AbortController();
  const keep = (event: DragEvent) => event.dataTransfer?.types.includes("Files") && event.preventDefault();
  for (const kind of ["dragover", "drop"] as const) addEventListener(kind, keep, { signal: over.signal });
  return () => over.abort();
}

function Input({ field, value = "", set }: { field: Field; value?: string; set: (value: string) => void }) {
  const { label, kind, flag, isRequired } = field;
  const words = (
    <span>
      {label} {flag && <code>{flag}</code>}
    </span>
  );
  if (kind === "tick") {
    return (
      <label class="tick">
        <input
          type="checkbox"
          checked={value !== ""}
          onChange={(event) => set(event.currentTarget.checked ? "1" : "")}
        />
        {words}
      </label>
    );
  }
  if (typeof kind === "object") {
    return (
      <label>
        {words}
        <select value={value} onChange={(event) => set(event.currentTarget.value)}>
          <option value="">As usual</option>
          {kind.map((choice) => (
            <option key={choice}>{choice}</option>
          ))}
        </select>
      </label>
    );
  }
  return (
    <label>
      {words}
      <input
        value={value}
        required={isRequired}
        inputMode={kind === "whole" ? "numeric" : kind === "decimal" ? "decimal" : "text"}
        list={kind === "actor" ? "actors" : undefined}
        onInput={(event) => set(event.currentTarget.value)}
      />
    </label>
  );
}
