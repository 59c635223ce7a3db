import { mkdtempSync, rmSync } from "node:fs";
import { mkdir, open, rm } from "node:fs/promises";
import type { IncomingMessage } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError } from "../../errors.js";
import { excerpt } from "../../text.js";
import { RefusalError } from "../http.js";
import { type DeskLimits, Rate, sizeText } from "./limits.js";
import type { Slot } from "./model.js";

const LONGEST_NAME_BYTES = 200;

export interface Upload {
  readonly slot: Slot;
  readonly name: string;
  readonly bytes: number;
  isWhole: boolean;
}

/** The dropped files, in a private folder for each task. They go to disk unread: only a task's thread parses them. */
export class Uploads {
  private readonly tasks = new Map<string, Upload[]>();
  private readonly rate: Rate;
  private root?: string;

  constructor(private readonly limits: DeskLimits) {
    this.rate = new Rate(limits.uploadsAMinute, "files");
  }

  folderOf(task: string): string {
    this.root ??= mkdtempSync(join(tmpdir(), "facetproof-desk-"));
    return join(this.root, task);
  }

  /** In the order in which they were sent. */
  of(task: string): readonly Upload[] {
    return this.tasks.get(task) ?? [];
  }

  async add(task: string, slot: Slot, name: string, request: IncomingMessage): Promise<void> {
    this.rate.spend();
    const upload = { slot, name, bytes: lengthOf(request), isWhole: false };
    this.check(task, upload);
    this.tasks.set(task, [...this.of(task), upload]);
    const folder = join(this.folderOf(task), slot);
    await mkdir(folder, { recursive: true });
    const file = await open(join(folder, name), "wx");
    try {
      for await (const chunk of request) await file.appendFile(chunk);
    } finally {
      await file.close();
    }
    upload.isWhole = true;
  }

  async remove(task: string): Promise<void> {
    if (this.tasks.delete(task)) await rm(this.folderOf(task), { recursive: true, force: true, maxRetries: 3 });
  }

  close(): void {
    if (this.root) rmSync(this.root, { recursive: true, force: true, maxRetries: 3 });
  }

  private check(task: string, { slot, name, bytes }: Upload): void {
    const { fileBytes, heldBytes, filesATask } = this.limits;
    if (/^\.*$|[/\\\p{Cc}]/u.test(name) || Buffer.byteLength(name) > LONGEST_NAME_BYTES) {
      throw new InputError(`The desk cannot keep a file named ${excerpt(name)}. Give it a short, plain name.`);
    }
    if (this.of(task).some((other) => other.slot === slot && other.name.toLowerCase() === name.toLowerCase())) {
      throw new InputError(`Two files are named ${excerpt(name)}. Rename one.`);
    }
    if (bytes > fileBytes) {
      const mend = "Thin the scan, or use the command line.";
      throw new RefusalError(413, `${excerpt(name)} is over the desk's limit of ${sizeText(fileBytes)}. ${mend}`);
    }
    if (this.of(task).length >= filesATask) {
      throw new RefusalError(413, `The desk takes ${filesATask} files at a time. Split the parcel.`);
    }
    if ([...this.tasks.values()].flat().reduce((sum, other) => sum + other.bytes, bytes) > heldBytes) {
      throw new RefusalError(413, `The desk holds ${sizeText(heldBytes)} at a time. Send fewer files, or wait.`);
    }
  }
}

/** Node ends a body at its stated length, so a limit on that is a limit on what is read. */
export function lengthOf({ headers }: IncomingMessage): number {
  if (headers["content-length"] === undefined) throw new RefusalError(411, "The desk needs a Content-Length.");
  return Number(headers["content-length"]);
}
