import type { Command } from "commander";
import { formatEther } from "ethers";
import type { Refutation } from "../../chain/actions/refute-report.js";
import { releaseReward } from "../../chain/actions/release-reward.js";
import { timeText } from "../../chain/wording.js";
import { InputError } from "../../errors.js";
import { refuteRequest } from "../../service/refute.js";
import { refuteCutOf } from "../../service/refute-cut.js";
import { parseNumber, parseStoneId } from "../arguments.js";
import { addSendingOptions, clientOf } from "../chain-options.js";
import { addExample, EXIT_STATUS, printResult } from "../output.js";

export function define(command: Command): void {
  addSendingOptions(
    command
      .argument("[request]", "the number of the request whose report is false")
      .option("--stone <id>", "instead, refute the placements of the cut that this stone came from")
      .option("--collect", "release the reward for a refutation, if that was held"),
  );
  addExample(command, "refute 12 --keystore auditor.json", "refute --stone 7 --data ./chain --as auditor");
  command.action(async (word: string | undefined, flags: { collect?: true; stone?: string }) => {
    if (word === undefined && flags.stone !== undefined && !flags.collect) return refuteStone(command, flags.stone);
    if (word === undefined || flags.stone !== undefined) {
      throw new InputError("Give a request's number for a false report, or --stone alone for a false placement.");
    }
    const request = parseNumber(word, "a request's number");
    const client = await clientOf(command);
    if (flags.collect) {
      const released = await releaseReward(client, { requestId: request });
      return printResult(
        command,
        { request, ...released },
        `Paid ${formatEther(released.rewardWei)} ether to ${released.payee}.`,
      );
    }
    const refutation = await refuteRequest(client, request);
    printResult(command, { request, refuted: refutation !== undefined, ...refutation }, textOf(request, refutation));
    if (!refutation) process.exitCode = EXIT_STATUS.rejected;
  });
}

async function refuteStone(command: Command, word: string): Promise<void> {
  const stone = parseStoneId(word);
  const { refutations, unchecked } = await refuteCutOf(await clientOf(command), stone);
  const lines = refutations.map(
    ({ stones, cause, transaction }) =>
      `Refuted. ${cause} The inherited origin is gone from ${stonesText(stones)}.\nTransaction: ${transaction}`,
  );
  if (refutations.length === 0)
    lines.push("No point was found that would refute a standing placement. Nothing was sent.");
  if (unchecked.length > 0) lines.push(`Not checked, for want of a readable reference: ${stonesText(unchecked)}.`);
  printResult(command, { stone, refuted: refutations.length > 0, refutations, unchecked }, lines.join("\n"));
  if (refutations.length === 0)
    process.exitCode = unchecked.length > 0 ? EXIT_STATUS.inconclusive : EXIT_STATUS.rejected;
}

function stonesText(ids: readonly number[]): string {
  return ids.map((id) => `stone ${id}`).join(" and ");
}

function textOf(request: number, refutation: Refutation | undefined): string {
  if (!refutation) {
    return (
      `The report of request ${request} cannot be refuted: every kept point lies within its annulus. Nothing was sent.\n` +
      `To check its coverage and facets as well, run "facetproof appeal ${request}", or "facetproof audit" on the stone.`
    );
  }
  return [
    `The report of request ${request} is overturned: point ${refutation.point} of the scan lies outside its annulus.`,
    `Slashed: ${refutation.slashed.join(", ")}`,
    `Reward: ${formatEther(refutation.rewardWei)} ether`,
    ...(refutation.rewardHeldUntil
      ? [
          `It is held in case of an older claim. After ${timeText(refutation.rewardHeldUntil)}, run "facetproof refute ${request} --collect".`,
        ]
      : []),
    `Transaction: ${refutation.transaction}`,
  ].join("\n");
}
