import type { Client } from "../../../oracle/chain/client.js";
import { connect } from "../../../oracle/settings/connect.js";
import { devWallet } from "../../../oracle/settings/dev-accounts.js";
import { type RunningCommand, ready, startCommand } from "../../harness/command.js";
import { Meter } from "../../harness/usage.js";
import { FlakyOracle } from "./flaky-oracle.js";

/** A journalled chain and one oracle, each the real command in a process of its own, with a faulty RPC between. */
export class Bench {
  readonly chainMeter = new Meter();
  client!: Client;
  oracle!: FlakyOracle;
  private chain?: RunningCommand;
  private port = "0";

  constructor(readonly data: string) {}

  async start(): Promise<void> {
    await this.restartChain();
    this.client = await connect({ data: this.data, key: devWallet("admin").privateKey });
    this.oracle = await FlakyOracle.before(this.client.deployment.rpc, "--data", this.data);
    await this.oracle.restart();
  }

  async restartChain(): Promise<void> {
    this.chainMeter.settle();
    await this.chain?.kill("SIGKILL");
    this.chain = startCommand("dev", "--data", this.data, "--port", this.port, "--oracles", 0);
    this.chainMeter.follow(this.chain.pid);
    this.port = new URL(String((await ready(this.chain)).rpc)).port;
  }

  async stop(): Promise<void> {
    await Promise.all([this.oracle?.stop(), this.chain?.kill()]);
  }
}
