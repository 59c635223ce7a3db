import type { Command } from "commander";
import * as z from "zod";
import { checkPapers, registerStone } from "../../actor/register-stone.js";
import { rehearse } from "../../actor/rehearse.js";
import { loadStone } from "../../actor/stone-file.js";
import type { Papers } from "../../chain/reads/papers.js";
import { InputError } from "../../errors.js";
import { textSchema } from "../arguments.js";
import { addSendingOptions, storingClientOf } from "../chain-options.js";
import { addFileOptions, referenceOptions } from "../file-options.js";
import { previewStone, summariseStone } from "../new-stone.js";
import { parseOptions } from "../options.js";
import { addExample, printResult } from "../output.js";
import { addPolicyOptions, policyOptionsOf } from "../policy-options.js";
import { addScreeningOption, screen } from "../screening.js";

const paperSchema = textSchema.trim().min(1, "expected some text").optional();

const flagsSchema = z.object({
  label: textSchema.default(""),
  origin: textSchema.default(""),
  laboratory: paperSchema,
  reportNumber: paperSchema,
  kpNumber: paperSchema,
  kpFrom: paperSchema,
  kpTo: paperSchema,
  requireAttestation: z.boolean().default(false),
  requireProof: z.boolean().default(false),
  dryRun: z.boolean().default(false),
});

export function define(command: Command): void {
  command
    .argument("<reference>", "the stone: a mesh, a design, planes, or a point cloud to enrol")
    .option("--label <text>", "a name for the stone, such as its lot number")
    .option("--origin <text>", "where the stone is declared to come from")
    .option("--laboratory <name>", "the laboratory that graded it, such as GIA")
    .option("--report-number <text>", "the number of that grading report")
    .option("--kp-number <text>", "the number of its Kimberley Process certificate")
    .option("--kp-from <country>", "that certificate's country of export")
    .option("--kp-to <country>", "and of import")
    .option("--require-attestation", "take only scans that an enrolled scanner has signed")
    .option("--require-proof", "let it and its descendants be cut only into stones that are placed inside them")
    .option("--dry-run", "show what would be registered, and store and send nothing");
  addSendingOptions(addFileOptions(addPolicyOptions(addScreeningOption(command)), "reference")).action(run);
  addExample(
    command,
    'register stone.stl --label "Lot 114" --origin Botswana',
    "register stone.stl --laboratory GIA --report-number 2141438167",
    "register cloud.ply --noise 0.004",
  );
}

async function run(path: string, _flags: unknown, command: Command): Promise<void> {
  const { label, origin, requireAttestation, requireProof, dryRun, ...flags } = parseOptions(command, flagsSchema);
  const papers = papersOf(flags);
  const policy = { ...policyOptionsOf(command), requireAttestation };
  const read = referenceOptions(command);
  const client = await storingClientOf(command);
  checkPapers(client, papers);
  const stone = { ...(await loadStone(path, { read, policy })), ...papers };
  const screening = await screen(command, client, stone);
  const registration = { ...stone, label, origin, proofRequired: requireProof };
  if (dryRun) {
    await rehearse(client, (dry) => registerStone(dry, registration));
    const { summary, text } = await previewStone(client, registration, "a stone");
    const lines = `Would register ${text}\nThis was a dry run: nothing was stored or sent.`;
    return printResult(command, { ...summary, ...papers, ...screening, dryRun }, lines);
  }
  const { id, transaction } = await registerStone(client, registration);
  const { summary, text } = await summariseStone(client, id, stone);
  printResult(command, { ...summary, ...papers, ...screening, transaction }, `Registered ${text}`);
}

function papersOf({ laboratory, reportNumber, kpNumber, kpFrom, kpTo }: Partial<z.output<typeof flagsSchema>>): Papers {
  if (laboratory && !reportNumber) throw new InputError("--laboratory needs --report-number too.");
  if ((kpFrom || kpTo) && !kpNumber) throw new InputError("--kp-from and --kp-to need --kp-number too.");
  return {
    ...(reportNumber && { gradingReport: { laboratory: laboratory ?? "", number: reportNumber } }),
    ...(kpNumber && { kimberley: { number: kpNumber, from: kpFrom ?? "", to: kpTo ?? "" } }),
  };
}
