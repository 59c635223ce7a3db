import { LINEAGES } from "../chain/reads/lineage.js";
import { caratText } from "../chain/wording.js";
import { NM_PER_UM } from "../evidence/units.js";
import { headed } from "../indexer/wording.js";
import { counted, quoted, visible } from "../text.js";
import type { AuditedCut } from "./audit-ancestry.js";
import type { Audit, AuditedVerification } from "./audit-dossier.js";
import type { RegistryAudit } from "./audit-registry.js";

const METHODS = { exact: "recomputed, and every figure is the same", claims: "recomputed, and its claims hold" };

/** A theft and the conclusion first, then each request with what was found of it. */
export function auditText(audit: Audit): string {
  const { stone, verifications, limits } = audit;
  const lines = [
    ...headed(conclusionOf(audit), audit.warnings),
    "",
    `Stone ${stone.id}${stone.label && ` ${quoted(stone.label)}`}, ${caratText(stone.weightUg)}, ` +
      `for scanners with up to ${stone.policy.noiseNm / NM_PER_UM} µm of noise`,
    `  Registry ${audit.registry} on chain ${audit.chainId}, as of block ${audit.block}`,
    ...audit.ancestry.map(cutLine),
    ...remarksOn(audit, null),
    ...verifications.flatMap((verification) => [
      ...verificationLines(verification),
      ...remarksOn(audit, verification.request),
    ]),
    ...(limits.length > 0 ? ["", "This audit cannot show:", ...limits.map((limit) => `  - ${limit}`)] : []),
  ];
  return lines.map(visible).join("\n");
}

/** A line for each stone that differs or has a warning, and its differences. */
export function registryAuditText({ stones, registry, chainId, block }: RegistryAudit): string {
  const differing = stones.filter(({ agrees }) => !agrees).length;
  const recomputed = stones.reduce((sum, stone) => sum + stone.recomputed, 0);
  const lineages = stones.flatMap(({ ancestry }) => ancestry.slice(0, 1));
  const tally = LINEAGES.map((word) => `${lineages.filter(({ lineage }) => lineage === word).length} ${word}`);
  const lines = [
    differing === 0 ? "The audit agrees." : `The audit found differences in ${counted(differing, "stone")}.`,
    `  Registry ${registry} on chain ${chainId}, as of block ${block}`,
    `  ${counted(stones.length, "stone")}, ${counted(recomputed, "verdict")} recomputed. Lineages: ${tally.join(", ")}.`,
    ...stones.flatMap(({ id, warnings, differences }) => [
      ...warnings,
      ...differences.map(
        ({ request, message }) => `Stone ${id}${request === null ? "" : `, request ${request}`}: ${message}`,
      ),
    ]),
  ];
  return lines.map(visible).join("\n");
}

function cutLine({ stone, parent, lineage, agrees, ...cut }: AuditedCut): string {
  const result = agrees
    ? lineage === "proven"
      ? "its placement holds"
      : "nothing shows that it cannot fit"
    : "DIFFERS";
  return `  Stone ${stone} from stone ${parent}, ${lineage}, at a yield of ${(100 * cut.yield).toFixed(1)}%: ${result}`;
}

function conclusionOf({ differences, verifications }: Audit): string {
  if (differences.length > 0) return `The audit found ${counted(differences.length, "difference")}.`;
  const recomputed = verifications.filter(({ method }) => method !== null).length;
  return `The audit agrees: the reference, weight and policy are sound, and ${counted(recomputed, "verdict")} followed from the evidence.`;
}

function verificationLines({ request, outcome, method, signers, scanner, agrees }: AuditedVerification): string[] {
  const result = agrees ? method && METHODS[method] : "DIFFERS";
  return [
    `Request ${request}, ${outcome}${result ? `: ${result}` : ""}`,
    ...(signers.length > 0 ? [`  Signed by ${signers.join(", ")}`] : []),
    ...(scanner ? [`  Attested by ${scanner}`] : []),
  ];
}

function remarksOn({ differences, notes }: Audit, request: number | null): string[] {
  return [
    ...differences.filter((each) => each.request === request).map(({ message }) => `  Difference: ${message}`),
    ...notes.filter((each) => each.request === request).map(({ message }) => `  Note: ${message}`),
  ];
}
