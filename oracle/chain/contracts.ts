import { type ContractRunner, isError, type Provider, type TransactionRequest } from "ethers";
import { InputError, TransientError } from "../errors.js";
import type { Appeals } from "./generated/contracts/Appeals.js";
import type { Committee } from "./generated/contracts/Committee.js";
import type { Custody } from "./generated/contracts/Custody.js";
import type { Directory } from "./generated/contracts/Directory.js";
import type { Disputes } from "./generated/contracts/Disputes.js";
import type { Provenance } from "./generated/contracts/Provenance.js";
import type { Registry } from "./generated/contracts/Registry.js";
import { Appeals__factory } from "./generated/factories/contracts/Appeals__factory.js";
import { Committee__factory } from "./generated/factories/contracts/Committee__factory.js";
import { Custody__factory } from "./generated/factories/contracts/Custody__factory.js";
import { Directory__factory } from "./generated/factories/contracts/Directory__factory.js";
import { Disputes__factory } from "./generated/factories/contracts/Disputes__factory.js";
import { Provenance__factory } from "./generated/factories/contracts/Provenance__factory.js";
import { Registry__factory } from "./generated/factories/contracts/Registry__factory.js";
import { ContractError, explainFailure } from "./reverts.js";

/** A registry states the oldest protocol that it serves, and from protocol 2 on also the newest. */
const NEWEST_PROTOCOL = 2n;

/** The contracts that a deployment of protocol 1 lacks. */
interface NewerContracts {
  readonly provenance: Provenance;
  readonly appeals: Appeals;
}

/** Protocol 2 keeps every call and event of protocol 1, so one set of bindings serves both. */
export interface Contracts extends Partial<NewerContracts> {
  readonly protocol: 1 | 2;
  readonly registry: Registry;
  readonly directory: Directory;
  readonly committee: Committee;
  readonly custody: Custody;
  readonly disputes: Disputes;
}

/** Finds the other contracts through the registry. None of them can send, so nothing goes around the sender. */
export async function bindContracts(provider: Provider, address: string): Promise<Contracts> {
  const runner: ContractRunner = {
    provider,
    async call(call: TransactionRequest) {
      const reply = await provider.call(call).catch((error) => Promise.reject(explainFailure(error)));
      if (
        reply === "0x" &&
        typeof call.blockTag === "number" &&
        (await provider.getCode(String(call.to), call.blockTag)) === "0x"
      ) {
        throw new TransientError(
          `The registry is newer than block ${call.blockTag}, the last with the confirmations that you ask for. ` +
            "Wait for more blocks, or give fewer --confirmations.",
        );
      }
      return reply;
    },
  };
  const registry = Registry__factory.connect(address, runner);
  await checkVersion(registry);
  const [newer, directory, committee, custody, disputes] = await Promise.all([
    bindNewer(registry, runner),
    registry.directory(),
    registry.committee(),
    registry.custody(),
    registry.disputes(),
  ]);
  return {
    protocol: newer ? 2 : 1,
    ...newer,
    registry,
    directory: Directory__factory.connect(directory, runner),
    committee: Committee__factory.connect(committee, runner),
    custody: Custody__factory.connect(custody, runner),
    disputes: Disputes__factory.connect(disputes, runner),
  };
}

/** `feature` begins the sentence that tells a user of protocol 1 what cannot be done there. */
export function requireProtocol2({ contracts }: { readonly contracts: Contracts }, feature: string): NewerContracts {
  const { provenance, appeals } = contracts;
  if (provenance && appeals) return { provenance, appeals };
  throw new InputError(
    `${feature} needs a new deployment: this registry has protocol 1, from Facetproof 1.0.0, and contracts cannot be ` +
      'upgraded. "facetproof deploy" makes one, and so does "facetproof dev" on a new --data folder.',
  );
}

async function bindNewer(registry: Registry, runner: ContractRunner): Promise<NewerContracts | undefined> {
  const newest = await registry.NEWEST_PROTOCOL().catch((error) => {
    if (!(error instanceof ContractError)) throw error;
  });
  if (newest === undefined) return undefined;
  const [provenance, appeals] = await Promise.all([registry.provenance(), registry.appeals()]);
  return {
    provenance: Provenance__factory.connect(provenance, runner),
    appeals: Appeals__factory.connect(appeals, runner),
  };
}

async function checkVersion(registry: Registry): Promise<void> {
  const version = await registry.PROTOCOL_VERSION().catch((cause) => {
    if (!isError(cause, "BAD_DATA") && !(cause instanceof ContractError)) throw cause;
    const mend = "Check the address and the chain. A local chain that was started afresh needs a new deployment.";
    throw new InputError(`There is no Facetproof registry at ${registry.target}. ${mend}`, { cause });
  });
  if (version > NEWEST_PROTOCOL) {
    throw new InputError(
      `The registry has protocol ${version}, and this Facetproof speaks ${NEWEST_PROTOCOL}. Upgrade it.`,
    );
  }
}
