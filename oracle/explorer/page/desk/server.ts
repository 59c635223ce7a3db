import { SESSION_HEADER, type Slot } from "../../desk/model.js";
import type { Answer } from "../../desk/order.js";
import { withQuery } from "../../links.js";
import { ask } from "../resource.js";
import { sessionToken } from "./storage.js";

async function post(path: string, body: Blob | object = {}): Promise<Response> {
  const headers = { [SESSION_HEADER]: sessionToken() };
  return ask(`desk/${path}`, { method: "POST", headers, body: body instanceof Blob ? body : JSON.stringify(body) });
}

/** Gives the task's id once the server has it whole. From then on the page may be closed. */
export async function startTask(
  order: object,
  files: readonly { slot: Slot; file: File }[],
  onProgress: (text: string) => void,
): Promise<string> {
  const { id } = await (await post("tasks")).json();
  for (const [at, { slot, file }] of files.entries()) {
    onProgress(`Handing over ${file.name} (${at + 1} of ${files.length})…`);
    await post(withQuery(`tasks/${id}/files`, { slot, name: file.name }), file);
  }
  await post(`tasks/${id}/start`, order);
  return id;
}

export async function answerTask(id: string, answer: Answer): Promise<void> {
  await post(`tasks/${id}/answer`, answer);
}
