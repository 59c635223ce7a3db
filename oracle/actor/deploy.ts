import { type ContractDeployTransaction, parseEther, type TransactionReceipt } from "ethers";
import type { Deployment } from "../chain/client.js";
import { Appeals__factory } from "../chain/generated/factories/contracts/Appeals__factory.js";
import { Committee__factory } from "../chain/generated/factories/contracts/Committee__factory.js";
import { Custody__factory } from "../chain/generated/factories/contracts/Custody__factory.js";
import { Directory__factory } from "../chain/generated/factories/contracts/Directory__factory.js";
import { Disputes__factory } from "../chain/generated/factories/contracts/Disputes__factory.js";
import { Provenance__factory } from "../chain/generated/factories/contracts/Provenance__factory.js";
import { Registry__factory } from "../chain/generated/factories/contracts/Registry__factory.js";
import type { Chain } from "../chain/provider.js";
import { transact } from "../chain/transact.js";
import { FacetproofError } from "../errors.js";
import { openSigner, type SigningOptions } from "../settings/connect.js";

/** All but the quorum are fixed for the life of a registry. */
export interface Terms {
  readonly quorum: number;
  readonly bondWei: bigint;
  readonly disputeWindowSeconds: number;
  readonly requestTimeoutSeconds: number;
  readonly challengeLifetimeSeconds: number;
}

export const DEFAULT_TERMS: Terms = {
  quorum: 1,
  bondWei: parseEther("1"),
  disputeWindowSeconds: 7 * 24 * 3600,
  requestTimeoutSeconds: 3600,
  challengeLifetimeSeconds: 3600,
};

const DAY_SECONDS = 24 * 3600;

/** Deploys the contracts in eight transactions, with the signer as their administrator and no oracle yet. */
export async function deploy(chain: Chain, options: SigningOptions & Partial<Terms> = {}): Promise<Deployment> {
  const { signer, sender } = await openSigner(chain, options);
  const terms = { ...DEFAULT_TERMS, ...options };
  const { bondWei, disputeWindowSeconds: window } = terms;
  const create = async (call: Promise<ContractDeployTransaction>) => addressOf(await transact({ sender }, call));
  const first = await transact({ sender }, new Directory__factory().getDeployTransaction(signer.address));
  const directory = addressOf(first);
  const parts = {
    directory,
    committee: await create(new Committee__factory().getDeployTransaction(directory, bondWei, window, terms.quorum)),
    custody: await create(
      new Custody__factory().getDeployTransaction(directory, window + 30 * DAY_SECONDS, 30 * DAY_SECONDS),
    ),
    provenance: await create(new Provenance__factory().getDeployTransaction(directory)),
    disputes: await create(new Disputes__factory().getDeployTransaction(directory)),
    appeals: await create(
      new Appeals__factory().getDeployTransaction(directory, bondWei / 10n || 1n, Math.min(DAY_SECONDS, window)),
    ),
  };
  const registry = await create(
    new Registry__factory().getDeployTransaction(parts, {
      requestTimeout: terms.requestTimeoutSeconds,
      challengeLifetime: terms.challengeLifetimeSeconds,
      requestFee: 0,
    }),
  );
  await transact({ sender }, Directory__factory.connect(directory).setRegistry.populateTransaction(registry));
  return { rpc: chain.rpc, chainId: chain.chainId, registry, block: first.blockNumber };
}

function addressOf({ contractAddress, hash }: TransactionReceipt): string {
  if (contractAddress === null) throw new FacetproofError(`Transaction ${hash} created no contract.`);
  return contractAddress;
}
