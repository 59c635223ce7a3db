import type { Command } from "commander";
import * as z from "zod";
import { offerStone } from "../../chain/actions/offer-stone.js";
import { takeStone } from "../../chain/actions/take-stone.js";
import { withdrawOffer } from "../../chain/actions/withdraw-offer.js";
import { readCustody } from "../../chain/reads/custody.js";
import { readStone } from "../../chain/reads/stones.js";
import { wholeNumber } from "../../chain/schemas.js";
import { timeText } from "../../chain/wording.js";
import { accountText, resolveActor } from "../../settings/accounts.js";
import { parseStoneId } from "../arguments.js";
import { clientOf, readClientOf } from "../chain-options.js";
import { parseOptions } from "../options.js";
import { addExample, printResult } from "../output.js";
import { readingCommand, sendingCommand } from "../subcommand.js";

export function define(command: Command): void {
  addExample(command, "custody offer 1 dealer", "verify 1 scan.ply --as dealer", "custody take 1 --as dealer");
  const offering = "offer a stone that you hold to an actor, given by address or name";
  sendingCommand(command, "offer <stone> <receiver>", offering, 'custody offer 1 "Dev dealer"').action(offer);
  sendingCommand(
    command,
    "take <stone>",
    "take a stone, once a scan sent after the offer is accepted",
    "custody take 1",
  )
    .option("--request <number>", "the accepted request to take it on (default: the latest)")
    .action(take);
  sendingCommand(command, "withdraw <stone>", "withdraw your offer", "custody withdraw 1").action(withdraw);
  readingCommand(command, "show <stone>", "show who holds a stone, and any offer or flag", "custody show 1").action(
    show,
  );
}

async function offer(stone: string, receiverName: string, _flags: unknown, command: Command): Promise<void> {
  const stoneId = parseStoneId(stone);
  const client = await clientOf(command);
  const receiver = await resolveActor(client, receiverName);
  const sent = await offerStone(client, { stoneId, receiver });
  const text = `Offered stone ${stoneId} to ${await accountText(client, receiver)}, who can take it once a new scan is accepted.`;
  printResult(command, { stone: stoneId, receiver, ...sent }, text);
}

async function take(stone: string, _flags: unknown, command: Command): Promise<void> {
  const stoneId = parseStoneId(stone);
  const { request } = parseOptions(command, z.object({ request: wholeNumber(1).optional() }));
  const client = await clientOf(command);
  const { requestId, transaction } = await takeStone(client, { stoneId, requestId: request });
  const { attested, requester, disputableUntil } = await client.contracts.registry.verdictOf(requestId);
  const holder = client.signer.address;
  const lines = [
    `${await accountText(client, holder)} now holds stone ${stoneId}.`,
    `  Taken on request ${requestId} by ${await accountText(client, requester)}, ${attested ? "attested" : "not attested"}.`,
    `  The dispute window of its report ends at ${timeText(disputableUntil)}.`,
  ];
  const until = new Date(Number(disputableUntil) * 1000);
  printResult(
    command,
    { stone: stoneId, holder, request: requestId, attested, disputableUntil: until, transaction },
    lines.join("\n"),
  );
}

async function withdraw(stone: string, _flags: unknown, command: Command): Promise<void> {
  const stoneId = parseStoneId(stone);
  const sent = await withdrawOffer(await clientOf(command), { stoneId });
  printResult(command, { stone: stoneId, ...sent }, `Withdrew the offer of stone ${stoneId}.`);
}

async function show(stone: string, _flags: unknown, command: Command): Promise<void> {
  const stoneId = parseStoneId(stone);
  const client = await readClientOf(command);
  const { childIds } = await readStone(client, stoneId);
  const { holder, offer, flaggedBy } = await readCustody(client, stoneId);
  const state = holder
    ? `is held by ${await accountText(client, holder)}`
    : `is retired. Cut from it: ${childIds.join(", ")}`;
  const lines = [`Stone ${stoneId} ${state}.`];
  if (offer) lines.push(`  It is on offer to ${await accountText(client, offer.receiver)}.`);
  if (flaggedBy) lines.push(`  It is flagged STOLEN by ${await accountText(client, flaggedBy)}.`);
  const result = { holder: holder ?? null, offeredTo: offer?.receiver ?? null, stolen: flaggedBy !== undefined };
  printResult(command, { stone: stoneId, ...result, children: childIds }, lines.join("\n"));
}
