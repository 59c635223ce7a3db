import { randomUUID } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { MessageChannel, type MessagePort } from "node:worker_threads";
import type { ReadClient } from "../../chain/client.js";
import { InputError, messageOf } from "../../errors.js";
import { threadPool } from "../../service/thread-pool.js";
import { NotFoundError, RefusalError } from "../http.js";
import { connectionOf } from "../thread-client.js";
import { type DeskLimits, Rate } from "./limits.js";
import type { Slot, TaskSummary, TaskView } from "./model.js";
import { type Answer, type Order, titleOf } from "./order.js";
import type { Job } from "./thread.js";
import { Uploads } from "./uploads.js";

/** The verdict of a check is about a megabyte. What was sent stays on the chain in any case. */
const ENDED_KEPT = 60;

interface Task {
  readonly session: string;
  /** Until it is started, it only gathers files. */
  readonly expiry: NodeJS.Timeout;
  view?: TaskView;
  /** To its thread, while that runs. */
  port?: MessagePort;
}

/** What the desk is doing, and has lately done, for each browser. A task outlives the page that began it. */
export class Tasks {
  private readonly tasks = new Map<string, Task>();
  private readonly uploads: Uploads;
  private readonly rate: Rate;
  private readonly pool;

  constructor(
    private readonly client: ReadClient | undefined,
    readonly limits: DeskLimits,
  ) {
    this.uploads = new Uploads(limits);
    this.rate = new Rate(limits.tasksAMinute, "tasks");
    const size = { minThreads: 0, maxThreads: limits.running, idleMs: 300_000 };
    this.pool = threadPool<Job, Partial<TaskView>>("oracle/explorer/desk/thread.js", size);
  }

  open(session: string): string {
    this.rate.spend();
    this.checkRoom();
    const id = randomUUID();
    this.tasks.set(id, { session, expiry: setTimeout(() => this.forget(id), this.limits.patienceMs).unref() });
    return id;
  }

  upload(session: string, id: string, slot: Slot, name: string, request: IncomingMessage): Promise<void> {
    return this.drafting(session, id, () => this.uploads.add(id, slot, name, request));
  }

  start(session: string, id: string, readOrder: () => Order): Promise<void> {
    return this.drafting(session, id, async (task) => {
      const order = readOrder();
      this.checkRoom();
      if (this.uploads.of(id).some(({ isWhole }) => !isWhole)) throw new InputError("A file has not arrived whole.");
      clearTimeout(task.expiry);
      void this.run(id, task, order);
    });
  }

  answer(session: string, id: string, answer: Answer): void {
    const task = this.own(session, id);
    const signing = task.view?.signing;
    // The chain may have told of the transaction before the page could.
    if (signing?.step !== answer.step) return;
    if (answer.says !== "declined" && signing.stage === "sent") return;
    if (answer.says !== "declined") this.update(task, { signing: { ...signing, stage: answer.says } });
    if (answer.says === "sent" || answer.says === "declined") task.port?.postMessage(answer);
  }

  view(session: string, id: string): TaskView {
    const { view } = this.own(session, id);
    if (view === undefined) throw new NotFoundError("That task has not been started.");
    return view;
  }

  /** Newest first. */
  list(session: string): TaskSummary[] {
    const views = [...this.tasks.values()].flatMap((task) => (task.session === session && task.view) || []);
    return views
      .reverse()
      .map(({ id, title, startedAt, state, progress }) => ({ id, title, startedAt, state, progress }));
  }

  async close(): Promise<void> {
    for (const { expiry } of this.tasks.values()) clearTimeout(expiry);
    await this.pool.destroy();
    this.uploads.close();
  }

  private own(session: string, id: string): Task {
    const task = this.tasks.get(id);
    if (task?.session === session) return task;
    throw new NotFoundError("The desk no longer has this task. Whatever it sent is on the chain: see the inbox.");
  }

  /** A draft that meets a fault is dropped with its files, since the page begins anew. */
  private async drafting(session: string, id: string, work: (task: Task) => Promise<void>): Promise<void> {
    const task = this.own(session, id);
    if (task.view) throw new RefusalError(409, "That task has been started already.");
    try {
      await work(task);
    } catch (error) {
      await this.forget(id);
      throw error;
    }
  }

  private checkRoom(): void {
    const { running } = this.limits;
    if ([...this.tasks.values()].filter(({ port }) => port).length < running) return;
    throw new RefusalError(
      429,
      `The desk runs ${running} at a time. Sign or decline a task that waits, or let one end.`,
    );
  }

  private async run(id: string, task: Task, order: Order): Promise<void> {
    const { port1, port2: port } = new MessageChannel();
    task.view = firstViewOf(id, order);
    task.port = port1.on("message", (change: Partial<TaskView>) => task.port && this.update(task, change));
    const ending = await (async () => {
      const files = { folder: this.uploads.folderOf(id), files: this.uploads.of(id) };
      const connection = this.client && connectionOf(this.client);
      const job = { order, ...files, connection, port, patienceMs: this.limits.patienceMs };
      return this.pool.run(job, { transferList: [port] });
    })().catch((error): Partial<TaskView> => ({ state: "failed", progress: `The task stopped: ${messageOf(error)}` }));
    await this.uploads.remove(id).catch(() => undefined);
    port1.close();
    task.port = undefined;
    this.update(task, { ...ending, signing: null });
    const ended = [...this.tasks].filter(([, other]) => other.view && !other.port);
    for (const [old] of ended.slice(0, -ENDED_KEPT)) this.tasks.delete(old);
  }

  private update(task: Task, change: Partial<TaskView>): void {
    task.view &&= { ...task.view, ...change };
  }

  private async forget(id: string): Promise<void> {
    clearTimeout(this.tasks.get(id)?.expiry);
    this.tasks.delete(id);
    await this.uploads.remove(id).catch(() => undefined);
  }
}

function firstViewOf(id: string, order: Order): TaskView {
  const { account = null, devAccount = null } = "account" in order ? order : {};
  return {
    id,
    title: titleOf(order),
    startedAt: new Date().toISOString(),
    state: "working",
    progress: "Starting…",
    account,
    devAccount,
    facts: [],
    warnings: [],
    signing: null,
    isBatch: order.kind === "batch",
    transactions: [],
    result: null,
  };
}
