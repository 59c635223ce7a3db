import type { Command } from "commander";
import { expireRequest } from "../../chain/actions/expire-request.js";
import { parseNumber } from "../arguments.js";
import { addSendingOptions, clientOf } from "../chain-options.js";
import { addExample, printResult } from "../output.js";

export function define(command: Command): void {
  addSendingOptions(command.argument("<request>", "the request's number")).action(run);
  addExample(command, "expire 7");
}

async function run(request: string, _flags: unknown, command: Command): Promise<void> {
  const requestId = parseNumber(request, "a request's number");
  const sent = await expireRequest(await clientOf(command), { requestId });
  printResult(
    command,
    { request: requestId, ...sent },
    `Expired request ${requestId}. Its scan can be submitted again.`,
  );
}
