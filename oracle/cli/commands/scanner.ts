import type { Command } from "commander";
import * as z from "zod";
import { enrolScanner } from "../../chain/actions/enrol-scanner.js";
import { revokeScanner } from "../../chain/actions/revoke-scanner.js";
import { readScanners, type Scanner } from "../../chain/reads/directory.js";
import { timeText } from "../../chain/wording.js";
import { parseAccount } from "../../settings/accounts.js";
import { visible } from "../../text.js";
import { textSchema } from "../arguments.js";
import { clientOf, readClientOf } from "../chain-options.js";
import { parseOptions } from "../options.js";
import { addExample, printResult } from "../output.js";
import { readingCommand, sendingCommand } from "../subcommand.js";

const ENROL_EXAMPLE = 'scanner enrol 0xADDRESS --name "Bench scanner 2"';

export function define(command: Command): void {
  addExample(command, "scanner list", ENROL_EXAMPLE);
  readingCommand(command, "list", "list the scanner keys, revoked ones too", "scanner list").action(list);
  sendingCommand(command, "enrol <address>", "as administrator, let a key attest scans", ENROL_EXAMPLE)
    .requiredOption("--name <text>", "the name that history shows")
    .action(enrol);
  sendingCommand(
    command,
    "revoke <address>",
    "as administrator, end a key's standing for good",
    "scanner revoke 0xADDRESS",
  ).action(revoke);
}

async function list(_flags: unknown, command: Command): Promise<void> {
  const scanners = await readScanners(await readClientOf(command));
  const dated = scanners.map(({ enrolledAt, revokedAt, ...scanner }) => ({
    ...scanner,
    enrolledAt: new Date(enrolledAt * 1000),
    revokedAt: revokedAt === undefined ? null : new Date(revokedAt * 1000),
  }));
  printResult(command, { scanners: dated }, scanners.map(lineOf).join("\n") || "No scanner is enrolled.");
}

async function enrol(key: string, _flags: unknown, command: Command): Promise<void> {
  const { name } = parseOptions(command, z.object({ name: textSchema.min(1, "expected a name") }));
  const client = await clientOf(command);
  const address = parseAccount(key, client.deployment);
  const sent = await enrolScanner(client, { address, name });
  printResult(command, { address, name, ...sent }, `Enrolled scanner ${address} as "${visible(name)}".`);
}

async function revoke(key: string, _flags: unknown, command: Command): Promise<void> {
  const client = await clientOf(command);
  const address = parseAccount(key, client.deployment);
  printResult(command, { address, ...(await revokeScanner(client, { address })) }, `Revoked scanner ${address}.`);
}

function lineOf({ address, name, enrolledAt, revokedAt }: Scanner): string {
  const standing = revokedAt === undefined ? `enrolled ${timeText(enrolledAt)}` : `REVOKED ${timeText(revokedAt)}`;
  return `${address}  ${visible(name)}: ${standing}`;
}
