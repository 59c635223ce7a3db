import { type ContractDeployTransaction, ZeroAddress } from "ethers";
import { FacetproofError } from "../../errors.js";
import type { ActingClient, Deployment } from "../client.js";
import { Appeals__factory } from "../generated/factories/contracts/Appeals__factory.js";
import { Committee__factory } from "../generated/factories/contracts/Committee__factory.js";
import { Custody__factory } from "../generated/factories/contracts/Custody__factory.js";
import { Directory__factory } from "../generated/factories/contracts/Directory__factory.js";
import { Disputes__factory } from "../generated/factories/contracts/Disputes__factory.js";
import { Provenance__factory } from "../generated/factories/contracts/Provenance__factory.js";
import { Registry__factory } from "../generated/factories/contracts/Registry__factory.js";
import { explainFailure } from "../reverts.js";
import { transact } from "../transact.js";

/** All but the quorum and the fee are fixed for the life of a registry. */
export interface Terms {
  readonly quorum: number;
  readonly bondWei: bigint;
  readonly requestFeeWei: bigint;
  readonly appealBondWei: bigint;
  readonly disputeWindowSeconds: number;
  readonly appealPeriodSeconds: number;
  readonly acceptLifetimeSeconds: number;
  readonly recoveryDelaySeconds: number;
  readonly requestTimeoutSeconds: number;
  readonly challengeLifetimeSeconds: number;
}

export type Created = Readonly<Record<string, { readonly address: string; readonly block: number }>>;

export interface DeployProgress {
  /** The contracts that an earlier attempt on the same terms made, by name. They are not made again. */
  readonly created: Created;
  save(created: Created): Promise<void>;
}

/** Seven contracts, one a transaction, and then the call that ties them to their registry. */
export async function deployContracts(
  deployer: Pick<ActingClient, "provider" | "signer" | "sender">,
  terms: Terms,
  progress?: DeployProgress,
): Promise<Pick<Deployment, "registry" | "block">> {
  const created = { ...progress?.created };
  async function create(name: string, call: Promise<ContractDeployTransaction>): Promise<string> {
    if (created[name] !== undefined) return created[name].address;
    const { contractAddress: address, blockNumber: block, hash } = await transact(deployer, call);
    if (address === null) throw new FacetproofError(`Transaction ${hash} created no contract.`);
    created[name] = { address, block };
    await progress?.save(created);
    return address;
  }
  const directory = await create("directory", new Directory__factory().getDeployTransaction(deployer.signer.address));
  const parts = {
    directory,
    committee: await create(
      "committee",
      new Committee__factory().getDeployTransaction(directory, terms.bondWei, terms.disputeWindowSeconds, terms.quorum),
    ),
    custody: await create(
      "custody",
      new Custody__factory().getDeployTransaction(directory, terms.acceptLifetimeSeconds, terms.recoveryDelaySeconds),
    ),
    provenance: await create("provenance", new Provenance__factory().getDeployTransaction(directory)),
    disputes: await create("disputes", new Disputes__factory().getDeployTransaction(directory)),
    appeals: await create(
      "appeals",
      new Appeals__factory().getDeployTransaction(directory, terms.appealBondWei, terms.appealPeriodSeconds),
    ),
  };
  const settings = {
    requestTimeout: terms.requestTimeoutSeconds,
    challengeLifetime: terms.challengeLifetimeSeconds,
    requestFee: terms.requestFeeWei,
  };
  const registry = await create("registry", new Registry__factory().getDeployTransaction(parts, settings));
  const book = Directory__factory.connect(directory, deployer.provider);
  const named = await book.registry().catch((error) => Promise.reject(explainFailure(error)));
  if (named === ZeroAddress) await transact(deployer, book.setRegistry.populateTransaction(registry));
  return { registry, block: created.directory.block };
}
