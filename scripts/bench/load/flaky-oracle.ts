import { setTimeout as sleep } from "node:timers/promises";
import { seededRandom } from "../../../oracle/geometry/random.js";
import { type RunningCommand, readMetrics, ready, startCommand } from "../../harness/command.js";
import { type Fault, type FaultyProxy, NO_FAULT, startFaultyProxy } from "../../harness/faulty-proxy.js";
import { Meter } from "../../harness/usage.js";

export const RPC_FAULTS =
  "the oracle's RPC cuts 1% of calls, delays 1% by half a second and loses the answer to 5% of reports";

const PATIENCE_SECONDS = 3;

/** The real `oracle` command in a process of its own, behind an RPC with `RPC_FAULTS`. */
export class FlakyOracle {
  readonly meter = new Meter();
  calls = 0;
  private readonly random = seededRandom(1);
  private command?: RunningCommand;
  private stall?: Promise<void>;

  private constructor(
    private readonly proxy: FaultyProxy,
    private readonly flags: readonly (string | number)[],
  ) {}

  /** It runs from the first `restart`. */
  static async before(rpc: string, ...flags: (string | number)[]): Promise<FlakyOracle> {
    return new FlakyOracle(await startFaultyProxy(rpc), flags);
  }

  /** A node that cannot reach its chain as it starts exits, for a supervisor to start again. Here the faults pause. */
  async restart(): Promise<void> {
    const { proxy } = this;
    await this.kill();
    proxy.fault = NO_FAULT;
    const flags = ["--rpc", proxy.url, "--metrics-port", 0, "--patience", PATIENCE_SECONDS, "--log-level", "error"];
    this.command = startCommand("oracle", ...flags, ...this.flags);
    this.meter.follow(this.command.pid);
    await ready(this.command);
    proxy.fault = this.flaky;
  }

  async kill(): Promise<void> {
    this.meter.settle();
    await this.command?.kill("SIGKILL");
  }

  async freeze(ms: number): Promise<void> {
    void this.command?.kill("SIGSTOP");
    await sleep(ms);
    void this.command?.kill("SIGCONT");
  }

  /** Holds every call, and passes it on afterwards whether or not its caller still waits. */
  async stallRpc(ms: number): Promise<void> {
    this.stall = sleep(ms);
    await this.stall;
  }

  async megabytes(): Promise<number> {
    const { monitors } = (await this.command?.result) ?? {};
    return (await readMetrics(String(monitors))).process_resident_memory_bytes / 1e6;
  }

  async stop(): Promise<void> {
    await Promise.all([this.kill(), this.proxy.stop()]);
  }

  private readonly flaky: Fault = async ({ method }, forward) => {
    this.calls++;
    await this.stall;
    const draw = this.random.uniform();
    if (draw < 0.01) return "hang up";
    if (draw < 0.02) await sleep(500);
    const reply = await forward();
    return method === "eth_sendRawTransaction" && draw > 0.95 ? "hang up" : reply;
  };
}
