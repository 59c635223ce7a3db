import { parseEther, type TransactionReceipt } from "ethers";
import type { Deployment } from "../chain/client.js";
import { Directory__factory } from "../chain/generated/factories/contracts/Directory__factory.js";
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

/** Deploys the contracts in two transactions, with the signer as their administrator and no oracle yet. */
export async function deploy(chain: Chain, options: SigningOptions & Partial<Terms> = {}): Promise<Deployment> {
  const { signer, sender } = await openSigner(chain, options);
  const terms = { ...DEFAULT_TERMS, ...options };
  const directory = await transact({ sender }, new Directory__factory().getDeployTransaction(signer.address));
  const registry = await transact(
    { sender },
    new Registry__factory().getDeployTransaction(addressOf(directory), {
      quorum: terms.quorum,
      requiredBond: terms.bondWei,
      disputeWindow: terms.disputeWindowSeconds,
      requestTimeout: terms.requestTimeoutSeconds,
      challengeLifetime: terms.challengeLifetimeSeconds,
    }),
  );
  return { rpc: chain.rpc, chainId: chain.chainId, registry: addressOf(registry), block: directory.blockNumber };
}

function addressOf({ contractAddress, hash }: TransactionReceipt): string {
  if (contractAddress === null) throw new FacetproofError(`Transaction ${hash} created no contract.`);
  return contractAddress;
}
