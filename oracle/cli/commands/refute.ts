import type { Command } from "commander";
import { formatEther } from "ethers";
import type { Refutation } from "../../chain/actions/refute-report.js";
import { releaseReward } from "../../chain/actions/release-reward.js";
import { timeText } from "../../chain/wording.js";
import { refuteRequest } from "../../service/refute.js";
import { parseNumber } from "../arguments.js";
import { addSendingOptions, clientOf } from "../chain-options.js";
import { addExample, EXIT_STATUS, printResult } from "../output.js";

export function define(command: Command): void {
  addSendingOptions(
    command
      .argument("<request>", "the number of the request whose report is false")
      .option("--collect", "release the reward for a refutation, if that was held"),
  );
  addExample(command, "refute 12 --keystore auditor.json", "refute 12 --data ./chain --as auditor");
  command.action(async (word: string, flags: { collect?: true }) => {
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
