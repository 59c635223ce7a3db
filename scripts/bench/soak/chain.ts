import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { deploy } from "../../../oracle/actor/deploy.js";
import type { Client } from "../../../oracle/chain/client.js";
import { openChain } from "../../../oracle/chain/provider.js";
import { setUpDevChain } from "../../../oracle/local/set-up-dev-chain.js";
import { connect } from "../../../oracle/settings/connect.js";
import { writeDeployment } from "../../../oracle/settings/deployment.js";
import { devWallet } from "../../../oracle/settings/dev-accounts.js";
import { type Anvil, startAnvil } from "../../harness/anvil.js";
import { endedIn } from "../../harness/endings.js";
import { Meter } from "../../harness/usage.js";

/** Every block takes all that waits. Anvil would keep a whole copy of the state for each of 500 blocks. */
const FLAGS = ["--hardfork", "cancun", "--gas-limit", "1000000000", "--prune-history", "4"];

/** Anvil with a registry. It hashes its whole state for each block, so blocks come seldom and when asked for. */
export class SoakChain {
  readonly meter = new Meter();
  client!: Client;
  private anvil?: Anvil;
  private port?: string;
  /** The blocks from the first, each with the number of requests that ended in it. */
  private readonly blocks: { hash: string; endings: number }[] = [];

  constructor(private readonly data: string) {}

  /** What brings the chain up again from its folder. */
  get flags(): string[] {
    return [...FLAGS, "--state", join(this.data, "anvil.json"), ...(this.port ? ["--port", this.port] : [])];
  }

  /** Until `holdBlocks`, each transaction is mined at once. */
  async start(): Promise<void> {
    const { rpc } = await this.launch();
    this.port = new URL(rpc).port;
    const key = devWallet("admin").privateKey;
    await writeDeployment(this.data, await deploy(await openChain(rpc), { key }));
    this.client = await connect({ data: this.data, key });
    await setUpDevChain(this.client, { oracles: 1 });
  }

  async holdBlocks(): Promise<void> {
    await this.client.provider.send("evm_setAutomine", [false]);
  }

  async mine(): Promise<void> {
    await this.client.provider.send("evm_mine", []);
  }

  /** Puts empty blocks in the place of the newest. */
  async reorganise(depth: number): Promise<void> {
    await this.client.provider.send("anvil_reorg", [depth, []]);
  }

  async freeze(ms: number): Promise<void> {
    this.anvil?.signal("SIGSTOP");
    await sleep(ms);
    this.anvil?.signal("SIGCONT");
  }

  /** Either way the waiting transactions are lost. After SIGKILL, so is every block since the last SIGTERM. */
  async restart(signal: "SIGKILL" | "SIGTERM"): Promise<void> {
    await this.stop(signal);
    await this.launch("--no-mining");
  }

  async stop(signal: "SIGKILL" | "SIGTERM"): Promise<void> {
    this.meter.settle();
    await this.anvil?.stop(signal);
  }

  /** How many endings the chain holds now. It reads only the blocks that it has not seen. */
  async endings(): Promise<number> {
    const { blocks, client } = this;
    const head = await client.provider.getBlockNumber();
    blocks.length = Math.min(blocks.length, head + 1);
    while (blocks.length > 0 && blocks.at(-1)?.hash !== (await this.hashOf(blocks.length - 1))) blocks.pop();
    for (let number = blocks.length; number <= head; number++) {
      blocks.push({ hash: await this.hashOf(number), endings: (await endedIn(client, number, number)).length });
    }
    return blocks.reduce((sum, { endings }) => sum + endings, 0);
  }

  private async hashOf(number: number): Promise<string> {
    return String((await this.client.provider.getBlock(number))?.hash);
  }

  private async launch(...more: string[]): Promise<Anvil> {
    this.anvil = await startAnvil(...this.flags, ...more);
    this.meter.follow(this.anvil.pid);
    return this.anvil;
  }
}
