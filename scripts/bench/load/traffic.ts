import { setTimeout as sleep } from "node:timers/promises";
import { requestVerification } from "../../../oracle/chain/actions/request-verification.js";
import { readRequest } from "../../../oracle/chain/reads/requests.js";
import { countEndings } from "../../harness/endings.js";
import { type Usage, usageOf } from "../../harness/usage.js";
import type { Bench } from "./bench.js";
import type { Planned } from "./workload.js";

export const STEADY_PER_SECOND = 2;

const POLL_MS = 100;
/** Requests that are still open after so long without any settlement count as lost. */
const SILENCE_MS = 120_000;
const MEMORY_SAMPLES = 100;

export interface Traffic {
  readonly requests: number;
  /** From the first request to the last settlement, restarts included. */
  readonly seconds: number;
  /** In seconds, ascending. */
  readonly latencies: readonly number[];
  readonly lost: number;
  readonly twice: number;
  readonly wrong: number;
}

export interface Burst extends Traffic {
  /** Requests settled, and the oracle's resident megabytes then. */
  readonly memory: [number, number][];
  /** By process, from the first request to the last settlement. */
  readonly usage: Record<string, Usage>;
  readonly oracleCalls: number;
}

export async function runBurst(bench: Bench, workload: readonly Planned[]): Promise<Burst> {
  const run = new Run(bench, workload, await bench.client.provider.getBlockNumber());
  const before = usageNow(bench);
  const watching = run.watch();
  for (const planned of workload) await run.send(planned);
  await run.reaches(0.1);
  await bench.restartChain();
  await run.reaches(0.2);
  await bench.oracle.restart();
  const memory: [number, number][] = [];
  const atRestart = run.settledAt.size / workload.length;
  for (let sample = 1; sample <= MEMORY_SAMPLES; sample++) {
    await run.reaches(atRestart + ((1 - atRestart) * sample) / MEMORY_SAMPLES);
    memory.push([run.settledAt.size, await bench.oracle.megabytes()]);
  }
  await watching;
  const usage = usageNow(bench);
  for (const [name, after] of Object.entries(usage)) {
    usage[name] = { ...after, cpuSeconds: after.cpuSeconds - before[name].cpuSeconds };
  }
  const oracleCalls = bench.oracle.calls;
  return { ...(await run.tally()), memory, usage, oracleCalls };
}

function usageNow({ oracle, chainMeter }: Bench): Record<string, Usage> {
  return { Oracle: oracle.meter.usage, Chain: chainMeter.usage, "Driver and proxy": usageOf(process.pid) };
}

export async function runSteady(bench: Bench, workload: readonly Planned[]): Promise<Traffic> {
  const run = new Run(bench, workload, await bench.client.provider.getBlockNumber());
  const sent = workload.map((planned, place) =>
    sleep((1000 * place) / STEADY_PER_SECOND).then(() => run.send(planned)),
  );
  await Promise.all([...sent, run.watch()]);
  return run.tally();
}

class Run {
  readonly settledAt = new Map<number, number>();
  private readonly sent = new Map<number, { at: number; planned: Planned }>();
  private readonly startedAt = performance.now();
  private lastSettledAt = performance.now();
  private over = false;

  constructor(
    private readonly bench: Bench,
    private readonly workload: readonly Planned[],
    private readBlock: number,
  ) {}

  async send(planned: Planned): Promise<void> {
    const { requestId } = await requestVerification(this.bench.client, planned);
    this.sent.set(requestId, { at: performance.now(), planned });
  }

  async watch(): Promise<void> {
    while (this.settledAt.size < this.workload.length && performance.now() - this.lastSettledAt < SILENCE_MS) {
      // The chain is down for a moment when it is killed.
      await this.readSettlements().catch(() => undefined);
      await sleep(POLL_MS);
    }
    this.over = true;
  }

  async reaches(share: number): Promise<void> {
    while (!this.over && this.settledAt.size < share * this.workload.length) await sleep(POLL_MS);
  }

  async tally(): Promise<Traffic> {
    const endings = await countEndings(this.bench.client);
    const latencies: number[] = [];
    let wrong = 0;
    for (const [id, { at, planned }] of this.sent) {
      latencies.push(((this.settledAt.get(id) ?? Number.POSITIVE_INFINITY) - at) / 1000);
      const { outcome } = await readRequest(this.bench.client, id);
      if (outcome === planned.expected) continue;
      wrong++;
      console.error(`Request ${id} is ${outcome}, and should be ${planned.expected}.`);
    }
    const ids = [...this.sent.keys()];
    return {
      requests: this.workload.length,
      seconds: (this.lastSettledAt - this.startedAt) / 1000,
      latencies: latencies.sort((a, b) => a - b),
      lost: ids.filter((id) => !endings[id - 1]).length,
      twice: ids.filter((id) => endings[id - 1] > 1).length,
      wrong,
    };
  }

  private async readSettlements(): Promise<void> {
    const { provider, contracts } = this.bench.client;
    const head = await provider.getBlockNumber();
    if (head <= this.readBlock) return;
    const logs = await contracts.registry.queryFilter(
      contracts.registry.filters.RequestSettled(),
      this.readBlock + 1,
      head,
    );
    for (const { args } of logs) {
      this.lastSettledAt = performance.now();
      this.settledAt.set(Number(args.requestId), this.lastSettledAt);
    }
    this.readBlock = head;
  }
}
