import type { Command } from "commander";
import * as z from "zod";
import type { ReadClient } from "../../chain/client.js";
import type { Appeal } from "../../chain/reads/appeals.js";
import { readRequest } from "../../chain/reads/requests.js";
import { readSlashings } from "../../chain/reads/slashings.js";
import { DEFAULT_TIMEOUT_SECONDS } from "../../chain/verification/await-report.js";
import { appealRequest, rulingText } from "../../service/appeal.js";
import { durationSchema, parseNumber } from "../arguments.js";
import { addSendingOptions, clientOf } from "../chain-options.js";
import { parseOptions } from "../options.js";
import { addExample, EXIT_STATUS, printMessage, printResult } from "../output.js";

const flagsSchema = z.object({ force: z.boolean().optional(), timeout: durationSchema.optional() });

const ENDS = {
  replaced: "done",
  void: "done",
  upheld: "rejected",
  lapsed: "inconclusive",
  open: "inconclusive",
} as const;

export function define(command: Command): void {
  command
    .argument("<request>", "the number of the request whose report is false")
    .option("--force", "appeal without replaying the report first, at the risk of the bond")
    .option("--timeout <duration>", `how long to wait for the ruling (default: ${DEFAULT_TIMEOUT_SECONDS}s)`);
  addSendingOptions(command).action(run);
  addExample(command, "appeal 12 --keystore dealer.json", "appeal 12 --data ./chain --as auditor");
}

async function run(word: string, _flags: unknown, command: Command): Promise<void> {
  const request = parseNumber(word, "a request's number");
  const { force, timeout: timeoutSeconds } = parseOptions(command, flagsSchema);
  const client = await clientOf(command);
  const onOpen = ({ id }: Appeal) => printMessage(`Appeal ${id} is open. Waiting for the committee...`);
  const appeal = await appealRequest(client, { requestId: request, force, timeoutSeconds, onOpen });
  if (appeal === undefined) {
    const text = `A replay gives the same report on request ${request}, so an appeal would lose its bond. Nothing was sent. --force appeals all the same.`;
    printResult(command, { request, appealed: false }, text);
    process.exitCode = EXIT_STATUS.rejected;
    return;
  }
  const result = await resultOf(client, appeal);
  const slashed = result.slashed.length > 0 ? [`Slashed: ${result.slashed.join(", ")}`] : [];
  printResult(command, result, [rulingText(appeal, result.outcome), ...slashed].join("\n"));
  process.exitCode = EXIT_STATUS[ENDS[appeal.ruling]];
}

async function resultOf(client: ReadClient, appeal: Appeal) {
  const { id, requestId, appellant, ruling, closedBlock = 0 } = appeal;
  const { status, outcome } = await readRequest(client, requestId);
  const slashings = appeal.slashed ? await readSlashings(client, requestId, closedBlock) : [];
  return {
    request: requestId,
    appealed: true,
    appeal: id,
    appellant,
    ruling,
    deadline: new Date(appeal.deadline * 1000),
    reported: appeal.outcome,
    outcome: status === "settled" ? outcome : status,
    slashed: slashings.map(({ oracle }) => oracle),
  };
}
