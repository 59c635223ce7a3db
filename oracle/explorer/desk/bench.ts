import { join, sep } from "node:path";
import type { MessagePort } from "node:worker_threads";
import { InputError } from "../../errors.js";
import type { ReadOptions } from "../../formats/read.js";
import { visible } from "../../text.js";
import type { PolicyOptions } from "../../verdict/policy-rule.js";
import type { Entry } from "../model.js";
import { SLOTS, type Slot, type TaskView } from "./model.js";
import type { Measuring, Reading } from "./order.js";
import type { Upload } from "./uploads.js";

export interface BenchOptions {
  readonly folder: string;
  readonly files: readonly Upload[];
  readonly port: MessagePort;
}

/** What a task has at hand on its thread: its files, and the page to tell how it goes. */
export class Bench {
  private view: Partial<TaskView> = {};

  constructor(private readonly options: BenchOptions) {}

  /** A glTF's buffers lie beside it, and are no stones of their own. */
  paths(slot: Slot): string[] {
    const names = this.options.files.filter((file) => file.slot === slot).map(({ name }) => name);
    const hasGltf = names.some((name) => /\.gltf$/i.test(name));
    const stones = names.filter((name) => !(hasGltf && /\.bin$/i.test(name)));
    if (stones.length === 0) throw new InputError(`Drop a ${slot} file.`);
    return stones.map((name) => join(this.options.folder, slot, name));
  }

  path(slot: Slot): string {
    const paths = this.paths(slot);
    if (paths.length > 1) throw new InputError(`Drop one ${slot} file, and not ${paths.length}.`);
    return paths[0];
  }

  scanOptions({ units, columns, decimal }: Reading): ReadOptions {
    return { units, columns, decimal, onNotice: (text) => this.warn(text) };
  }

  referenceOptions(order: Reading): ReadOptions {
    return { ...this.scanOptions(order), units: order.referenceUnits ?? order.units, sizeMm: order.size };
  }

  say(progress: string): void {
    this.show({ progress });
  }

  warn(...texts: readonly string[]): void {
    this.show({ warnings: [...new Set([...(this.view.warnings ?? []), ...texts])] });
  }

  state(facts: readonly Entry[]): void {
    this.show({ facts: [...(this.view.facts ?? []), ...facts] });
  }

  sent(transaction: string): void {
    this.show({ transactions: [...(this.view.transactions ?? []), transaction] });
  }

  show(change: Partial<TaskView>): void {
    this.view = { ...this.view, ...change };
    this.options.port.postMessage(this.asDropped(change));
  }

  /** All that was told, since the last messages may reach the server after the task's result. */
  ending(change: Partial<TaskView>): Partial<TaskView> {
    return this.asDropped({ ...this.view, ...change });
  }

  /** Messages name a file by its path, and the user knows it by its name. */
  private asDropped(change: Partial<TaskView>): Partial<TaskView> {
    const folders = SLOTS.map((slot) => JSON.stringify(visible(join(this.options.folder, slot) + sep)).slice(1, -1));
    return JSON.parse(folders.reduce((text, folder) => text.replaceAll(folder, ""), JSON.stringify(change)));
  }
}

/** Only what the form states, so that the rest can come from elsewhere. */
export function statedPolicy({ noise, facetShift, facetTilt, scaleError }: Measuring): PolicyOptions {
  const all = { noiseMm: noise, facetShiftMm: facetShift, facetTiltDegrees: facetTilt, scaleError };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined));
}
