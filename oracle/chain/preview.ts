import { toQuantity } from "ethers";
import { FacetproofError } from "../errors.js";
import type { ActingClient, ReadClient } from "./client.js";
import { explainFailure } from "./reverts.js";
import type { Sender } from "./sender.js";

/** An unsigned transaction, as `eth_sendTransaction` takes it. */
export interface Preview {
  readonly from: string;
  readonly to: string;
  readonly data: string;
  readonly value: string;
}

/**
 * The first transaction that an action would send as `from`. It needs no key and sends nothing, and it throws what the
 * action would, a contract's refusal included.
 */
export function preview(
  client: ReadClient,
  from: string,
  action: (client: ActingClient) => Promise<unknown>,
): Promise<Preview> {
  return new Promise((resolve, reject) => {
    const sender: Sender = {
      async send({ to, data, value }) {
        const call = { from, to: String(to), data: data ?? "0x", value: toQuantity(value ?? 0) };
        await client.provider.call(call).catch((error) => Promise.reject(explainFailure(error)));
        resolve(call);
        throw new FacetproofError("A preview ends at its first transaction.");
      },
    };
    action({ ...client, signer: { address: from }, sender }).then(
      () => reject(new FacetproofError("There is nothing to send.")),
      reject,
    );
  });
}
