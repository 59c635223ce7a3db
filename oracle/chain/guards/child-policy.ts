import type { Policy } from "../../evidence/policy.js";
import type { ActingClient } from "../client.js";
import { ROLES } from "../enums.js";
import { readStone } from "../reads/stones.js";
import { refusal } from "../reverts.js";

/** How much of a child's own roughness may add to its scanner's shift, in quadrature, and to its scale error, as ppm. */
const MAX_ROUGHNESS_NM = 2000;

interface Described {
  readonly referenceHash: string;
  readonly policy: Policy;
}

/** Only a registrar may loosen a policy. Contracts of protocol 1 do not see to that, so there it is checked here. */
export async function guardChildPolicies(
  client: ActingClient,
  parentId: number,
  children: readonly Described[],
): Promise<void> {
  const { protocol, directory } = client.contracts;
  if (protocol !== 1 || (await directory.hasRole(client.signer.address, ROLES.indexOf("registrar")))) return;
  const parent = await readStone(client, parentId);
  for (const child of children) {
    const field = looserField(child, parent);
    if (field !== undefined) throw refusal("PolicyLoosened", parentId, field);
  }
}

/** After contracts/libraries/Policies.sol. */
function looserField({ policy: child, referenceHash }: Described, described: Described): keyof Policy | undefined {
  const parent = described.policy;
  const isSameShape = referenceHash === described.referenceHash;
  const roughness = isSameShape ? 0 : Math.min(child.dentNm, MAX_ROUGHNESS_NM);
  const isLooser: Record<keyof Policy, boolean> = {
    requireAttestation: parent.requireAttestation && !child.requireAttestation,
    maxDroppedPpm: child.maxDroppedPpm > parent.maxDroppedPpm,
    maxGapPpm: child.maxGapPpm > parent.maxGapPpm,
    noiseNm: child.noiseNm > parent.noiseNm,
    facetTiltMicroradians: child.facetTiltMicroradians > parent.facetTiltMicroradians,
    facetShiftNm: child.facetShiftNm > Math.ceil(Math.hypot(parent.facetShiftNm, roughness)),
    scaleErrorPpm: child.scaleErrorPpm > parent.scaleErrorPpm + roughness,
    dentNm: isSameShape && child.dentNm > parent.dentNm,
    maxWidth: isSameShape && child.maxWidth > parent.maxWidth,
    minInner: isSameShape && child.minInner < parent.minInner,
    maxOuter: isSameShape && child.maxOuter > parent.maxOuter,
  };
  return (Object.keys(isLooser) as (keyof Policy)[]).find((field) => isLooser[field]);
}
