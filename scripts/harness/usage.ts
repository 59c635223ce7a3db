import { readFileSync } from "node:fs";

const TICKS_PER_SECOND = 100;

export interface Usage {
  /** User and system time, on all threads. */
  readonly cpuSeconds: number;
  readonly peakMegabytes: number;
}

/** What a running process has used so far. Only Linux tells, and elsewhere the figures are NaN. */
export function usageOf(pid: number | undefined): Usage {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ");
    const peak = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1];
    const cpuSeconds = (Number(fields[11]) + Number(fields[12])) / TICKS_PER_SECOND;
    return { cpuSeconds, peakMegabytes: (Number(peak) * 1024) / 1e6 };
  } catch {
    return { cpuSeconds: Number.NaN, peakMegabytes: Number.NaN };
  }
}

/** The use of a part that is killed and started again, over all its processes. */
export class Meter {
  private ended: Usage = { cpuSeconds: 0, peakMegabytes: 0 };
  private pid?: number;

  follow(pid: number | undefined): void {
    this.pid = pid;
  }

  /** To be called before the process is ended. */
  settle(): void {
    this.ended = this.usage;
    this.pid = undefined;
  }

  get usage(): Usage {
    if (this.pid === undefined) return this.ended;
    const { cpuSeconds, peakMegabytes } = usageOf(this.pid);
    return {
      cpuSeconds: this.ended.cpuSeconds + cpuSeconds,
      peakMegabytes: Math.max(this.ended.peakMegabytes, peakMegabytes),
    };
  }
}
