import type { Command } from "commander";
import { announceRecovery, cancelRecovery, completeRecovery } from "../../chain/actions/recover-stone.js";
import { timeText } from "../../chain/wording.js";
import { accountText, resolveActor } from "../../settings/accounts.js";
import { parseStoneId } from "../arguments.js";
import { clientOf } from "../chain-options.js";
import { addExample, printResult } from "../output.js";
import { sendingCommand } from "../subcommand.js";

export function define(command: Command): void {
  addExample(command, "recovery announce 1 0xNEW_ADDRESS", "recovery complete 1");
  const announcing = "as administrator, give notice that a stone will move to its holder's new account";
  sendingCommand(command, "announce <stone> <account>", announcing, "recovery announce 1 0xNEW_ADDRESS").action(
    announce,
  );
  sendingCommand(command, "cancel <stone>", "as holder or administrator, end the notice", "recovery cancel 1").action(
    cancel,
  );
  sendingCommand(command, "complete <stone>", "move the stone, once the notice has run", "recovery complete 1").action(
    complete,
  );
}

async function announce(stone: string, account: string, _flags: unknown, command: Command): Promise<void> {
  const stoneId = parseStoneId(stone);
  const client = await clientOf(command);
  const to = await resolveActor(client, account);
  const { dueAt, transaction } = await announceRecovery(client, { stoneId, to });
  const text =
    `From ${timeText(dueAt)}, "facetproof recovery complete ${stoneId}" moves stone ${stoneId} to ` +
    `${await accountText(client, to)}. Until then its holder can cancel that.`;
  printResult(command, { stone: stoneId, to, dueAt: new Date(dueAt * 1000), transaction }, text);
}

async function cancel(stone: string, _flags: unknown, command: Command): Promise<void> {
  const stoneId = parseStoneId(stone);
  const sent = await cancelRecovery(await clientOf(command), { stoneId });
  printResult(command, { stone: stoneId, ...sent }, `Cancelled the recovery of stone ${stoneId}.`);
}

async function complete(stone: string, _flags: unknown, command: Command): Promise<void> {
  const stoneId = parseStoneId(stone);
  const client = await clientOf(command);
  const sent = await completeRecovery(client, { stoneId });
  const holder = await client.contracts.custody.ownerOf(stoneId);
  printResult(
    command,
    { stone: stoneId, holder, ...sent },
    `${await accountText(client, holder)} now holds stone ${stoneId}.`,
  );
}
