import type { Command } from "commander";
import * as z from "zod";
import { offerStone } from "../../chain/actions/offer-stone.js";
import { takeStone } from "../../chain/actions/take-stone.js";
import { undoHandOver } from "../../chain/actions/undo-hand-over.js";
import { withdrawOffer } from "../../chain/actions/withdraw-offer.js";
import { readCustody, readFallenAccept } from "../../chain/reads/custody.js";
import { readStone } from "../../chain/reads/stones.js";
import { wholeNumber } from "../../chain/schemas.js";
import { timeText } from "../../chain/wording.js";
import { accountText, resolveActor } from "../../settings/accounts.js";
import { parseStoneId } from "../arguments.js";
import { clientOf, readClientOf } from "../chain-options.js";
import { parseOptions } from "../options.js";
import { addExample, printResult } from "../output.js";
import { readingCommand, sendingCommand } from "../subcommand.js";

const takeFlagsSchema = z.object({ request: wholeNumber(1).optional(), altered: z.boolean().default(false) });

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
    .option("--request <number>", "the request to take it on (default: the latest)")
    .option("--altered", "take it knowingly, and on record, though its scan was not accepted")
    .action(take);
  sendingCommand(
    command,
    "undo <stone>",
    "return a stone whose last hand-over rests on a fallen accept",
    "custody undo 1",
  ).action(undo);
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
  const { request, altered } = parseOptions(command, takeFlagsSchema);
  const client = await clientOf(command);
  const { requestId, transaction } = await takeStone(client, { stoneId, requestId: request, altered });
  const { attested, requester, disputableUntil } = await client.contracts.registry.verdictOf(requestId);
  const holder = client.signer.address;
  const lines = [
    `${await accountText(client, holder)} now holds stone ${stoneId}.`,
    `  Taken on request ${requestId} by ${await accountText(client, requester)}, ${attested ? "attested" : "not attested"}.`,
    altered
      ? `  It is on record as altered. It can be cut, or a laboratory can run "facetproof reenrol ${stoneId} REFERENCE".`
      : `  The dispute window of its report ends at ${timeText(disputableUntil)}.`,
  ];
  const until = altered ? null : new Date(Number(disputableUntil) * 1000);
  printResult(
    command,
    { stone: stoneId, holder, request: requestId, attested, altered, disputableUntil: until, transaction },
    lines.join("\n"),
  );
}

async function undo(stone: string, _flags: unknown, command: Command): Promise<void> {
  const stoneId = parseStoneId(stone);
  const client = await clientOf(command);
  const sent = await undoHandOver(client, { stoneId });
  const { holder = null } = await readCustody(client, stoneId);
  const text = holder
    ? `Stone ${stoneId} is back with ${await accountText(client, holder)}.`
    : `Stone ${stoneId} has been cut and cannot go back, so the stones cut from it have lost their origin.`;
  printResult(command, { stone: stoneId, holder, ...sent }, text);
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
  const { holder, offer, flaggedBy, recovery } = await readCustody(client, stoneId);
  const fallenAccept = await readFallenAccept(client, stoneId);
  const state = holder
    ? `is held by ${await accountText(client, holder)}`
    : `is retired. Cut from it: ${childIds.join(", ")}`;
  const lines = [`Stone ${stoneId} ${state}.`];
  if (offer) lines.push(`  It is on offer to ${await accountText(client, offer.receiver)}.`);
  if (flaggedBy) lines.push(`  It is flagged STOLEN by ${await accountText(client, flaggedBy)}.`);
  if (recovery) {
    lines.push(
      `  From ${timeText(recovery.dueAt)} it can be recovered to ${await accountText(client, recovery.to)}. Its holder can cancel that.`,
    );
  }
  if (fallenAccept) lines.push(`  It was taken on request ${fallenAccept}, whose accept has since FALLEN.`);
  const notices = {
    recovery: recovery ? { to: recovery.to, dueAt: new Date(recovery.dueAt * 1000) } : null,
    fallenAccept: fallenAccept ?? null,
  };
  const result = { holder: holder ?? null, offeredTo: offer?.receiver ?? null, stolen: flaggedBy !== undefined };
  printResult(command, { stone: stoneId, ...result, ...notices, children: childIds }, lines.join("\n"));
}
