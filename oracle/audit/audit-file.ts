// An audit file is a CAR file. Its root names the format, and links to the dossier and to each piece of evidence.
import { CID } from "multiformats/cid";
import * as z from "zod";
import { InputError, messageOf } from "../errors.js";
import { EvidenceError, type Store } from "../store/store.js";
import { visible } from "../text.js";
import { type Audit, type AuditOptions, auditDossier } from "./audit-dossier.js";
import { type Car, openCar, writeCar } from "./car.js";
import { type Dossier, dossierSchema } from "./dossier.js";

const FORMAT = "facetproof-audit";
const VERSION = 2;
const MAX_DOSSIER_BYTES = 128 << 20;

const OFFLINE_LIMITS = [
  "That the stone and these requests are on the chain that the file names. Whoever made the file could have made them up.",
  "That the signers were the committee, the quorum is the true one, and the scanners were enrolled. Compare the addresses with ones that you know.",
  "That no verification was left out, and that none has been added or overturned since the export.",
  "Who holds the stone, whether it is flagged stolen or repeats another today, and whether its label is true.",
];

const link = z.custom<CID>((value) => value instanceof CID, "expected a link").transform(String);
const stampSchema = z.object({ format: z.literal(FORMAT), version: z.int().min(1) });
const rootSchema = z.object({
  dossier: link,
  /** `cid` is the name that the chain knows. The same bytes, split in another way, can have another CID here. */
  evidence: z.array(z.strictObject({ cid: z.string(), file: link })),
});

/** Audits a dossier, and keeps it in a file with every byte that the audit fetched, whether sound or not. */
export async function exportAudit(
  path: string,
  dossier: Dossier,
  store: Store,
  options: AuditOptions = {},
): Promise<Audit> {
  return writeCar(path, async (files) => {
    const kept = new Map<string, CID>();
    const get: Store["get"] = async (cid, limits) => {
      const bytes = await store.get(cid, limits);
      kept.set(cid, CID.parse(await files.put(bytes)));
      return bytes;
    };
    const result = await auditDossier(dossier, { ...store, get }, options);
    const evidence = [...kept].map(([cid, file]) => ({ cid, file }));
    const written = CID.parse(await files.put(Buffer.from(JSON.stringify(dossier))));
    return { root: { format: FORMAT, version: VERSION, dossier: written, evidence }, result };
  });
}

/** The same audit from an exported file, with no chain and no store. Its `limits` say what that cannot show. */
export async function auditFile(path: string, options: AuditOptions = {}): Promise<Audit> {
  const car = await openCar(path);
  try {
    const { dossier, store } = await contentsOf(path, car);
    const audit = await auditDossier(dossier, store, options);
    return { ...audit, limits: [...OFFLINE_LIMITS, ...audit.limits] };
  } finally {
    await car.close();
  }
}

async function contentsOf(path: string, { root, files }: Car): Promise<{ dossier: Dossier; store: Store }> {
  const stamp = stampSchema.safeParse(root).data;
  if (stamp === undefined) throw new InputError(`${path} is a CAR file, but not one that audit --export wrote.`);
  if (stamp.version > VERSION) {
    throw new InputError(
      `${path} has format version ${stamp.version}, and this Facetproof reads up to ${VERSION}. Upgrade it.`,
    );
  }
  try {
    const links = rootSchema.parse(root);
    const bytes = await files.get(links.dossier, { maxBytes: MAX_DOSSIER_BYTES });
    const dossier = dossierSchema.parse(JSON.parse(Buffer.from(bytes).toString()));
    return { dossier, store: storeOf(files, new Map(links.evidence.map(({ cid, file }) => [cid, file]))) };
  } catch (cause) {
    throw new InputError(`${path} is damaged: ${visible(causeOf(cause))}. Export it again with audit --export.`, {
      cause,
    });
  }
}

function storeOf(files: Store, fileOf: ReadonlyMap<string, string>): Store {
  const get: Store["get"] = async (cid, limits) => {
    const file = fileOf.get(cid);
    if (file === undefined) throw new EvidenceError("missing", `${cid} is not in the file.`);
    return files.get(file, limits);
  };
  return { ...files, get };
}

function causeOf(error: unknown): string {
  if (!(error instanceof z.ZodError)) return messageOf(error).replace(/\.$/, "");
  const [{ path, message }] = error.issues;
  return `${path.join(".")}: ${message}`.slice(0, 200);
}
