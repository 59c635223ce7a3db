import { setActor } from "../../chain/actions/set-actor.js";
import type { Client } from "../../chain/client.js";
import { withDeadline } from "../../chain/deadline.js";
import type { Role } from "../../chain/enums.js";
import { DEFAULT_TIMEOUT_SECONDS } from "../../chain/verification/await-report.js";
import { startDev } from "../../service/dev.js";
import type { Service } from "../../service/monitor.js";
import { startOracle } from "../../service/oracle/node.js";
import { startWatcher, type WatcherOptions } from "../../service/watcher/watcher.js";
import { connect, withSigner } from "../../settings/connect.js";
import { devWallet } from "../../settings/dev-accounts.js";

const ORACLES = 3;
const NODE_OPTIONS = { threads: 1, timing: { pollMs: 100 } };

/** The firms are invented. */
export const FIRMS = {
  miner: { name: "Cold Pipe Mine", roles: ["miner", "registrar"] },
  cutter: { name: "Kite Facet Cutters", roles: ["cutter"] },
  laboratory: { name: "Ten Power Laboratory", roles: ["laboratory"] },
  dealer: { name: "Parcel Paper Trading", roles: ["dealer"] },
  retailer: { name: "Six Claw Jewellers", roles: ["retailer"] },
} as const satisfies Record<string, { name: string; roles: readonly Role[] }>;

type Cast = Readonly<Record<keyof typeof FIRMS | "admin" | "watcher", Client>>;

/** A local chain, the firms, and the nodes that the story starts and stops. */
export class Stage {
  private readonly services = new Map<string, Pick<Service, "stop">>();

  private constructor(
    readonly cast: Cast,
    private readonly stopChain: () => Promise<void>,
  ) {}

  static async open(dataDir: string): Promise<Stage> {
    const dev = await startDev({ dataDir, oracles: ORACLES, ...NODE_OPTIONS });
    try {
      const stage = new Stage(await assembleCast(await connect({ data: dataDir, as: "admin" })), dev.stop);
      for (const [place, oracle] of dev.oracles.entries()) stage.keep(`oracle${place + 1}`, oracle);
      return stage;
    } catch (error) {
      await dev.stop();
      throw error;
    }
  }

  oracle(number: number): Promise<Client> {
    return withSigner(this.cast.admin, { as: `oracle${number}` });
  }

  async startOracles(...numbers: number[]): Promise<void> {
    for (const number of numbers) {
      this.keep(`oracle${number}`, await startOracle({ client: await this.oracle(number), ...NODE_OPTIONS }));
    }
  }

  async stopOracles(...numbers: number[]): Promise<void> {
    await Promise.all(numbers.map((number) => this.services.get(`oracle${number}`)?.stop()));
  }

  /** Starts a watcher, tells it nothing, and stops it when it has done the deed that is listened for. */
  async watch<Deed>(
    listener: (onDeed: (deed: Deed) => void) => Pick<WatcherOptions, "onRefuted" | "onRuling" | "onPlacementRefuted">,
  ): Promise<Deed> {
    const done = new Promise<Deed>((resolve, reject) => {
      startWatcher({ client: this.cast.watcher, threads: 1, ...listener(resolve) }).then(
        (watcher) => this.keep("watcher", watcher),
        reject,
      );
    });
    const deed = await withDeadline(done, DEFAULT_TIMEOUT_SECONDS * 1000, "The watcher");
    await this.services.get("watcher")?.stop();
    return deed;
  }

  async passDisputeWindow(): Promise<void> {
    const { provider, contracts } = this.cast.admin;
    await provider.send("evm_increaseTime", [Number(await contracts.registry.disputeWindow()) + 1]);
    await provider.send("evm_mine", []);
  }

  /** Has a service stopped before the chain is. */
  keep(name: string, service: Pick<Service, "stop">): void {
    this.services.set(name, service);
  }

  async close(): Promise<void> {
    await Promise.all([...this.services.values()].map((service) => service.stop()));
    await this.stopChain();
  }
}

async function assembleCast(admin: Client): Promise<Cast> {
  for (const [account, firm] of Object.entries(FIRMS))
    await setActor(admin, { address: devWallet(account).address, ...firm });
  const client = (as: string) => withSigner(admin, { as });
  return {
    admin,
    miner: await client("miner"),
    cutter: await client("cutter"),
    laboratory: await client("laboratory"),
    dealer: await client("dealer"),
    retailer: await client("retailer"),
    watcher: await client("watcher"),
  };
}
