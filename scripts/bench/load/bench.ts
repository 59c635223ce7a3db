import { setTimeout as sleep } from "node:timers/promises";
import type { Client } from "../../../oracle/chain/client.js";
import { seededRandom } from "../../../oracle/geometry/random.js";
import { connect } from "../../../oracle/settings/connect.js";
import { devWallet } from "../../../oracle/settings/dev-accounts.js";
import { type RunningCommand, readMetrics, startCommand } from "../../harness/command.js";
import { type Fault, type FaultyProxy, NO_FAULT, startFaultyProxy } from "../../harness/faulty-proxy.js";

const PATIENCE_SECONDS = 3;

/** A journalled chain and one oracle, each the real command in a process of its own, with a faulty RPC between. */
export class Bench {
  client!: Client;
  private chain?: RunningCommand;
  private oracle?: RunningCommand;
  private proxy?: FaultyProxy;
  private port = "0";

  constructor(readonly data: string) {}

  async start(): Promise<void> {
    await this.restartChain();
    this.client = await connect({ data: this.data, key: devWallet("admin").privateKey });
    this.proxy = await startFaultyProxy(this.client.deployment.rpc);
    await this.restartOracle();
  }

  async restartChain(): Promise<void> {
    await this.chain?.kill("SIGKILL");
    this.chain = startCommand("dev", "--data", this.data, "--port", this.port, "--oracles", 0);
    this.port = new URL(String((await ready(this.chain)).rpc)).port;
  }

  /** A node that cannot reach its chain as it starts exits, for a supervisor to start again. Here the faults pause. */
  async restartOracle(): Promise<void> {
    const { proxy } = this;
    if (!proxy) throw new Error("The bench has not started.");
    await this.stopOracle();
    proxy.fault = NO_FAULT;
    const flags = ["--rpc", proxy.url, "--metrics-port", 0, "--patience", PATIENCE_SECONDS, "--log-level", "error"];
    this.oracle = startCommand("oracle", "--data", this.data, ...flags);
    await ready(this.oracle);
    proxy.fault = flakyRpc;
  }

  async stopOracle(): Promise<void> {
    await this.oracle?.kill("SIGKILL");
  }

  async oracleMegabytes(): Promise<number> {
    const { monitors } = (await this.oracle?.result) ?? {};
    return (await readMetrics(String(monitors))).process_resident_memory_bytes / 1e6;
  }

  async stop(): Promise<void> {
    await Promise.all([this.oracle?.kill(), this.chain?.kill(), this.proxy?.stop()]);
  }
}

export async function ready(command: RunningCommand): Promise<Record<string, unknown>> {
  const result = await command.result;
  if ("error" in result) throw new Error(String(result.error));
  return result;
}

const random = seededRandom(1);

const flakyRpc: Fault = async ({ method }, forward) => {
  const draw = random.uniform();
  if (draw < 0.01) return "hang up";
  if (draw < 0.02) await sleep(500);
  const reply = await forward();
  return method === "eth_sendRawTransaction" && draw > 0.95 ? "hang up" : reply;
};
