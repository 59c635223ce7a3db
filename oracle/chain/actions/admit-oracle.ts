import type { ActingClient, Sent } from "../client.js";
import { refuseTestAddress } from "../networks.js";
import { lackingBondWei } from "../reads/committee.js";
import { send } from "../transact.js";
import { postBond } from "./post-bond.js";

interface AdmitOracleOptions {
  readonly address: string;
  /** Whether the administrator pays what the oracle's bond lacks. */
  readonly payBond?: boolean;
}

/** The administrator seats an oracle on the committee. */
export async function admitOracle(
  client: ActingClient,
  { address, payBond = false }: AdmitOracleOptions,
): Promise<Sent> {
  const { committee, directory } = client.contracts;
  refuseTestAddress(address, client.deployment);
  if (payBond) {
    // Anyone can post a bond, so the right to admit is checked before any money moves.
    await directory.checkAdministrator(client.signer.address);
    const amountWei = await lackingBondWei(client, address);
    if (amountWei > 0n) await postBond(client, { address, amountWei });
  }
  return send(client, committee.admit.populateTransaction(address));
}
