import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { SESSION_HEADER, type TaskView } from "../../oracle/explorer/desk/model.js";
import { devWallet } from "../../oracle/settings/dev-accounts.js";
import { until } from "../../scripts/harness/until.js";

export const asDev = (name: string) => ({ account: devWallet(name).address, devAccount: name });

/** Speaks to a desk as its page does. */
export class DeskUser {
  readonly headers;

  constructor(readonly url: string) {
    this.headers = { origin: url, [SESSION_HEADER]: randomUUID() };
  }

  async call(path: string, body?: object | string, headers = this.headers) {
    const sent = typeof body === "object" && !Buffer.isBuffer(body) ? JSON.stringify(body) : body;
    const response = await fetch(`${this.url}/api/desk${path}`, { method: body ? "POST" : "GET", headers, body: sent });
    return { ...(await response.json()), status: response.status };
  }

  async open(): Promise<string> {
    const { id, error } = await this.call("/tasks", {});
    if (error) throw new Error(error);
    return id;
  }

  upload(id: string, name: string, body: Buffer | string, slot = "scan") {
    return this.call(`/tasks/${id}/files?${new URLSearchParams({ slot, name })}`, body);
  }

  /** Runs a task until it ends or asks for a signature. */
  async start(order: object, files: Record<string, string[]> = {}): Promise<TaskView> {
    const id = await this.open();
    for (const [slot, paths] of Object.entries(files))
      for (const path of paths) await this.upload(id, basename(path), readFileSync(path), slot);
    const { error } = await this.call(`/tasks/${id}/start`, order);
    if (error) throw new Error(error);
    return this.next({ id, signing: null });
  }

  async answer(task: TaskView, says: string): Promise<TaskView> {
    await this.call(`/tasks/${task.id}/answer`, { step: task.signing?.step, says });
    return this.next(task);
  }

  next({ id, signing }: Pick<TaskView, "id" | "signing">): Promise<TaskView> {
    return until("the task moves on", async () => {
      const view = await this.call(`/tasks/${id}`);
      return (/done|failed/.test(view.state) || view.signing?.step > (signing?.step ?? 0)) && view;
    });
  }
}
