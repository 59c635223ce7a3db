import { AbiCoder, type ContractTransaction, hexlify, keccak256, randomBytes } from "ethers";
import type { ActingClient } from "../client.js";
import { transact } from "../transact.js";

interface Claimable {
  readonly claim: { populateTransaction(seal: string): Promise<ContractTransaction> };
}

/**
 * Dates a refutation or an appeal before it is shown, so that whoever copies it from the pending transactions cannot
 * take its reward. `words` say what is claimed, as 32 bytes each. Returns the salt that opens the seal.
 */
export async function claim(
  client: ActingClient,
  contract: Claimable,
  words: readonly (string | number)[],
  signal?: AbortSignal,
): Promise<string> {
  const salt = hexlify(randomBytes(32));
  const sealed = [...words, client.signer.address, salt];
  const seal = keccak256(AbiCoder.defaultAbiCoder().encode(Array(sealed.length).fill("uint256"), sealed));
  await transact(client, contract.claim.populateTransaction(seal), signal);
  return salt;
}
