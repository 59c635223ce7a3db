import { afterAll, beforeAll, beforeEach, expect, onTestFinished } from "vitest";
import { deploy } from "../../oracle/actor/deploy.js";
import { registerStone } from "../../oracle/actor/register-stone.js";
import { storeScan } from "../../oracle/actor/stored-scan.js";
import { requestVerification, type StoredScan } from "../../oracle/chain/actions/request-verification.js";
import type { Client } from "../../oracle/chain/client.js";
import { openChain } from "../../oracle/chain/provider.js";
import { type Request, readRequest } from "../../oracle/chain/reads/requests.js";
import { scanCommitment } from "../../oracle/evidence/commitment.js";
import { canonicalReference, referenceHash } from "../../oracle/evidence/reference.js";
import type { Finding } from "../../oracle/evidence/report.js";
import { type CanonicalScan, canonicalScan } from "../../oracle/evidence/scan.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import { setUpDevChain } from "../../oracle/local/set-up-dev-chain.js";
import { startLocalChain } from "../../oracle/local/start.js";
import type { Service } from "../../oracle/service/monitor.js";
import { type OracleOptions, startOracle } from "../../oracle/service/oracle/node.js";
import type { MatchQueue, Task } from "../../oracle/service/queue/queue.js";
import { Threads } from "../../oracle/service/queue/threads.js";
import { type ConnectOptions, connect } from "../../oracle/settings/connect.js";
import { writeDeployment } from "../../oracle/settings/deployment.js";
import { devWallet } from "../../oracle/settings/dev-accounts.js";
import { roundBrilliant } from "../../oracle/simulation/cuts.js";
import { randomPose, simulateScan } from "../../oracle/simulation/scan.js";
import { policyFor } from "../../oracle/verdict/policy-rule.js";
import { EVERYDAY } from "../../oracle/verdict/rule.js";
import { type RunningCommand, startCommand } from "../../scripts/harness/command.js";
import { countEndings } from "../../scripts/harness/endings.js";
import { type Fault, type FaultyProxy, startFaultyProxy } from "../../scripts/harness/faulty-proxy.js";
import { until } from "../../scripts/harness/until.js";
import { temporaryFolder } from "./folder.js";

export const QUICK = { pollMs: 50, sweepMs: 300, retryMs: 20, patienceMs: 300, expiryGraceMs: 0 };

const reference = canonicalReference(roundBrilliant());
export const STONE = { reference, policy: policyFor(reference.polytope, EVERYDAY) };

/** A simulated scan, by default of the stone itself. */
export function scanOf(seed: number, shape = reference.polytope, count = 3000): CanonicalScan {
  const random = seededRandom(seed);
  return canonicalScan(simulateScan(shape, random, { count, noiseMm: 0.0015, pose: randomPose(random, 3) }));
}

export function taskOf(scan: CanonicalScan): Task {
  return {
    referenceCid: "the reference",
    referenceHash: referenceHash(reference),
    referenceBytes: reference.bytes,
    scanCid: "the scan",
    commitment: scanCommitment(scan),
    scanBytes: scan.bytes,
    policy: STONE.policy,
  };
}

/** A process that is killed, if it still runs, when the test ends. */
export function commandForTest(...words: (string | number)[]): RunningCommand {
  const command = startCommand(...words);
  onTestFinished(async () => void (await command.kill()));
  return command;
}

export async function sampleOf(service: Service, name: string, labels: object = {}): Promise<number> {
  const { values = [] } = (await service.metrics.getSingleMetric(`facetproof_${name}`)?.get()) ?? {};
  const wanted = values.filter((sample) =>
    Object.entries(labels).every(([key, value]) => sample.labels[key] === value),
  );
  return wanted.reduce((sum, { value }) => sum + value, 0);
}

type StartChain = () => Promise<{ rpc: string; stop(): Promise<void> }>;

/** A chain with `STONE` registered as stone 1 and dev oracles seated, but none running. Each test finds it so. */
export function useRig({ oracles = 1, startChain = startLocalChain as StartChain } = {}): Rig {
  const rig = new Rig();
  let stop: () => Promise<void>;
  let snapshot: unknown;
  beforeAll(async () => {
    const chain = await startChain();
    stop = chain.stop;
    const key = devWallet("admin").privateKey;
    const deployment = await deploy(await openChain(chain.rpc), { key });
    rig.admin = await connect({ deployment, data: rig.data, key });
    await setUpDevChain(rig.admin, { oracles });
    await writeDeployment(rig.data, deployment);
    await registerStone(rig.admin, STONE);
  });
  beforeEach(async () => {
    await rig.rpc("evm_setAutomine", true);
    if (snapshot !== undefined) await rig.rpc("evm_revert", snapshot);
    snapshot = await rig.rpc("evm_snapshot");
  });
  afterAll(() => Promise.all([stop(), rig.threads?.close()]));
  return rig;
}

export class Rig {
  readonly data = temporaryFolder();
  admin!: Client;
  /** A new thread's first match is slow, so a file's nodes share one unless a test says otherwise. */
  threads?: Threads;
  private seed = 0;

  rpc(method: string, ...params: unknown[]): Promise<unknown> {
    return this.admin.provider.send(method, params);
  }

  connectAs(account: string, options: ConnectOptions = {}): Promise<Client> {
    const senderOptions = { pollMs: 50, ...options.senderOptions };
    return connect({ data: this.data, key: devWallet(account).privateKey, ...options, senderOptions });
  }

  async proxy(fault?: Fault): Promise<FaultyProxy> {
    const proxy = await startFaultyProxy(this.admin.deployment.rpc, fault);
    onTestFinished(proxy.stop);
    return proxy;
  }

  async startOracle(
    account = "oracle1",
    connection: ConnectOptions = {},
    options: Partial<OracleOptions> = {},
  ): Promise<Service> {
    const client = await this.connectAs(account, connection);
    const queue: MatchQueue = { match: (task) => this.match(task), close: async () => undefined };
    const node = await startOracle({ threads: 1, queue, ...options, client, timing: { ...QUICK, ...options.timing } });
    onTestFinished(node.stop);
    return node;
  }

  private match(task: Task): Promise<Finding> {
    this.threads ??= new Threads(1);
    return this.threads.match(task);
  }

  newScan(): CanonicalScan {
    return scanOf(++this.seed);
  }

  /** Requests a verification, by default of a new genuine scan, and gives the request's number. */
  async ask(scan: CanonicalScan | StoredScan = this.newScan(), stoneId = 1): Promise<number> {
    const stored = "bytes" in scan ? await storeScan(this.admin.store, scan) : scan;
    return (await requestVerification(this.admin, { stoneId, ...stored })).requestId;
  }

  read(id: number): Promise<Request> {
    return readRequest(this.admin, id);
  }

  closed(id: number): Promise<Request> {
    return until(`request ${id} is closed`, async () => {
      const request = await this.read(id);
      return request.status !== "pending" && request;
    });
  }

  /** Waits until every request is closed, and checks that each ended once and as given: by an outcome, or expired. */
  async expectEndings(...endings: string[]): Promise<void> {
    const requests = await Promise.all(endings.map((_, place) => this.closed(place + 1)));
    expect(requests.map(({ outcome, status }) => outcome ?? status)).toEqual(endings);
    expect(await countEndings(this.admin)).toEqual(endings.map(() => 1));
  }

  transactionsOf(account: string): Promise<number> {
    return this.admin.provider.getTransactionCount(devWallet(account).address);
  }
}
