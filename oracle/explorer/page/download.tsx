import { useState } from "preact/hooks";
import { messageOf } from "../../errors.js";
import { ask } from "./resource.js";

/** A file that takes a while to make. A plain link would show nothing meanwhile, and raw JSON on a failure. */
export function Download({ path, children }: { path: string; children: string }) {
  const [state, setState] = useState<{ isBusy?: boolean; error?: string }>({});
  async function save() {
    setState({ isBusy: true });
    try {
      const response = await ask(path);
      const link = document.createElement("a");
      link.download = /filename="(.*)"/.exec(response.headers.get("content-disposition") ?? "")?.[1] ?? "";
      link.href = URL.createObjectURL(await response.blob());
      link.click();
      setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
      setState({});
    } catch (error) {
      setState({ error: messageOf(error) });
    }
  }
  return (
    <>
      <button type="button" class="button" disabled={state.isBusy} onClick={save}>
        {state.isBusy ? "Preparing…" : children}
      </button>
      {state.error && (
        <span class="fault" role="alert">
          {state.error}
        </span>
      )}
    </>
  );
}
