import type { ReadClient } from "../../chain/client.js";
import { PAGE_SIZE } from "../../chain/reads/decode.js";
import { decodeRequest, isStandingAccept, type Request, readRequest } from "../../chain/reads/requests.js";
import { ChainClock } from "../chain-clock.js";

const WIDEST_RANGE = 1000;

/** Finds the reports that can still be disputed: at once from the logs, and for certain from the state. */
export class OpenReports {
  /** No request up to this number can be disputed any more. */
  finalUpTo = 0;
  private readonly clock: ChainClock;
  private readBlock?: number;
  private range = WIDEST_RANGE;

  constructor(
    private readonly client: ReadClient,
    readonly disputeWindowSeconds: number,
  ) {
    this.clock = new ChainClock(client);
  }

  /** A node that lags may leave logs out and say nothing, so this is only the quick way. */
  async *fromLogs(): AsyncGenerator<Request> {
    const { provider, contracts } = this.client;
    const head = await provider.getBlockNumber();
    this.readBlock = Math.min(this.readBlock ?? head, head);
    while (this.readBlock < head) {
      const last: number = Math.min(this.readBlock + this.range, head);
      const logs = await contracts.registry
        .queryFilter(contracts.registry.filters.RequestSettled(), this.readBlock + 1, last)
        .catch((error) => this.narrow(last - Number(this.readBlock), error));
      if (!logs) continue;
      for (const { args } of logs) {
        const request = await readRequest(this.client, Number(args.requestId));
        if (this.isDisputable(request)) yield request;
      }
      this.readBlock = last;
    }
    this.range = Math.min(this.range + 1, WIDEST_RANGE);
  }

  /** With the overturned ones, whose rewards may be waiting. */
  async *fromState(): AsyncGenerator<Request> {
    await this.clock.set();
    for (let offset = this.finalUpTo, full = true; full; offset += PAGE_SIZE) {
      const page = (await this.client.contracts.registry.requests(offset, PAGE_SIZE)).map(decodeRequest);
      full = page.length === PAGE_SIZE;
      for (const request of page) {
        if (request.id === this.finalUpTo + 1 && this.isPastWindow(request)) this.finalUpTo++;
        if (this.isDisputable(request) || request.status === "overturned") yield request;
      }
    }
  }

  /** Protocol 1 has no appeal, and only an accept can be refuted. */
  isDisputable(request: Request): boolean {
    const isOpen = this.client.contracts.protocol === 1 ? isStandingAccept(request) : request.status === "settled";
    return isOpen && !this.isPastWindow(request);
  }

  /** Waiting out the window for every closed request, and not only for accepts, also outlasts any reorganisation. */
  private isPastWindow({ closedAt }: Request): boolean {
    return closedAt !== undefined && closedAt + this.disputeWindowSeconds < this.clock.reached;
  }

  /** Nodes word their limits in many ways, so any failure halves the range, until a single block fails. */
  private narrow(blocks: number, error: unknown): undefined {
    if (blocks === 1) throw error;
    this.range = Math.ceil(blocks / 2);
  }
}
