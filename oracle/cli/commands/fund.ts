import type { Command } from "commander";
import { formatEther } from "ethers";
import * as z from "zod";
import { isLocalChain } from "../../chain/networks.js";
import { send } from "../../chain/transact.js";
import { InputError } from "../../errors.js";
import { accountText, resolveActor } from "../../settings/accounts.js";
import { withSigner } from "../../settings/connect.js";
import { etherSchema } from "../arguments.js";
import { addChainOptions, readClientOf } from "../chain-options.js";
import { parseOptions } from "../options.js";
import { addExample, printResult } from "../output.js";

export function define(command: Command): void {
  command.argument("<account>", "an address, or an actor's name").option("--amount <ether>", "how much", "10");
  addExample(addChainOptions(command), "fund 0xADDRESS", 'fund "Kite Facet Cutters" --amount 50').action(run);
}

async function run(account: string, _flags: unknown, command: Command): Promise<void> {
  const { amount: amountWei } = parseOptions(command, z.object({ amount: etherSchema }));
  const client = await readClientOf(command);
  if (!isLocalChain(client.deployment)) {
    throw new InputError(
      `Only a local chain has test ether to give, and chain ${client.deployment.chainId} is not one. Pay from a wallet.`,
    );
  }
  const address = await resolveActor(client, account);
  // Whoever needs funds has its own key configured, so the payer is never taken from the settings.
  const payer = await withSigner(client, { as: "admin" });
  const sent = await send(payer, Promise.resolve({ to: address, data: "0x", value: amountWei }));
  const balanceWei = await client.provider.getBalance(address);
  const text = `Sent ${formatEther(amountWei)} test ether to ${await accountText(client, address)}. It holds ${formatEther(balanceWei)}.`;
  printResult(command, { address, amountWei, balanceWei, ...sent }, text);
}
