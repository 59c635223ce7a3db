import type { Command } from "commander";
import { formatEther } from "ethers";
import * as z from "zod";
import { loadScanOf } from "../../actor/scan-file.js";
import { explainVerification, summaryOf } from "../../actor/summary.js";
import { type VerifyOptions, verifyScan } from "../../actor/verify-scan.js";
import type { Client } from "../../chain/client.js";
import { readRequestFee } from "../../chain/reads/requests.js";
import { DEFAULT_TIMEOUT_SECONDS } from "../../chain/verification/await-report.js";
import type { Submission } from "../../chain/verification/submit.js";
import { InputError } from "../../errors.js";
import { headed } from "../../indexer/wording.js";
import { OWN_FILE } from "../../loading/own-file.js";
import { resolveKey, walletFor } from "../../settings/keys.js";
import { counted } from "../../text.js";
import { HOLLOW_CLAIMS } from "../../wording/hollow-details.js";
import { durationSchema, parseStoneId } from "../arguments.js";
import { addSendingOptions, configOf, storingClientOf } from "../chain-options.js";
import { addFileOptions, scanOptions } from "../file-options.js";
import { parseOptions } from "../options.js";
import { addExample, EXIT_STATUS, printMessage, printResult } from "../output.js";
import { askPassword } from "../password.js";

const flagsSchema = z.object({
  manifest: z.string().optional(),
  timeout: durationSchema.optional(),
  attest: z.boolean().default(false),
  scannerKeystore: z.string().optional(),
});

export function define(command: Command): void {
  command
    .argument("[stone]", "the stone's number")
    .argument("[scan]", "a point cloud or a mesh")
    .option("--manifest <file>", "verify many: a CSV file with the columns stone and scan; safe to run again")
    .option("--timeout <duration>", `how long to wait for a report (default: ${DEFAULT_TIMEOUT_SECONDS}s)`)
    .option("--attest", "sign the scan with a scanner's key (default: FACETPROOF_SCANNER_KEY, or the dev scanner's)")
    .option("--scanner-keystore <file>", "attest with this keystore")
    .option("--scanner-password-file <file>", "its password (default: FACETPROOF_SCANNER_PASSWORD, or ask)");
  addSendingOptions(addFileOptions(command, "scan")).action(run);
  addExample(command, "verify 1 scan.ply", "verify 1 scan.ply --attest --as dealer", "verify --manifest parcel.csv");
}

async function run(
  stone: string | undefined,
  path: string | undefined,
  _flags: unknown,
  command: Command,
): Promise<void> {
  const { manifest } = parseOptions(command, flagsSchema);
  if (manifest === undefined && stone !== undefined && path !== undefined)
    return verifyOne(command, parseStoneId(stone), path);
  if (manifest === undefined || stone !== undefined) {
    throw new InputError("Give a stone's number and a scan, or else --manifest FILE. Add --help for examples.");
  }
  const { verifyManifest } = await import("../verify-manifest.js");
  const client = await storingClientOf(command);
  return verifyManifest(command, client, manifest, await verifyOptionsOf(command, client));
}

async function verifyOptionsOf(command: Command, { deployment }: Client): Promise<VerifyOptions> {
  const { timeout: timeoutSeconds, attest, scannerKeystore } = parseOptions(command, flagsSchema);
  if (!attest && scannerKeystore === undefined) return { timeoutSeconds };
  const key = await resolveKey("scanner", await configOf(command), deployment, { ask: askPassword });
  return { timeoutSeconds, scanner: walletFor(key, deployment) };
}

async function verifyOne(command: Command, stoneId: number, path: string): Promise<void> {
  const client = await storingClientOf(command);
  const loaded = await loadScanOf(client, stoneId, path, scanOptions(command));
  const options = {
    ...(await verifyOptionsOf(command, client)),
    dataDir: (await configOf(command)).data,
    onSubmitted: announce,
  };
  const feeWei = await readRequestFee(client);
  if (feeWei > 0n) printMessage(`A request pays the oracles ${formatEther(feeWei)} ETH.`);
  const verification = await verifyScan(client, { ...options, stoneId, scan: loaded.scan });
  const { removed, ownFile } = loaded;
  const [headline, ...told] = explainVerification(verification, loaded);
  const sentences = ownFile ? [OWN_FILE, ...told] : told;
  const { stolen, stolenAs, repeats, warnings } = verification;
  const explanation = [headline, ...warnings, ...sentences];
  const claims = loaded.reference?.surface && HOLLOW_CLAIMS;
  const summary = {
    ...summaryOf(verification),
    ...claims,
    stolen,
    stolenAs,
    repeats,
    warnings,
    explanation,
    removed,
    ownFile,
  };
  const signers = counted(summary.signers.length, "oracle");
  const record = `Request ${summary.request}, ${summary.attested ? "attested" : "not attested"}, signed by ${signers}.`;
  const lines = [...sentences, record, `Settled in transaction ${summary.transaction}.`];
  printResult(command, summary, [...headed(headline, warnings), ...lines.map((line) => `  ${line}`)].join("\n"));
  process.exitCode = EXIT_STATUS[summary.outcome];
}

function announce({ requestId, resumed }: Submission): void {
  const news = resumed ? `This scan was sent already, as request ${requestId}.` : `Sent request ${requestId}.`;
  printMessage(`${news} Waiting for the report...`);
}
