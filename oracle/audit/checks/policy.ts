import type { Policy } from "../../evidence/policy.js";
import type { CanonicalReference } from "../../evidence/reference.js";
import { UM_PER_MM } from "../../evidence/units.js";
import { resolutionOfReference } from "../../verdict/examine/resolution.js";
import { meanHeightMm, surfaceOf } from "../../verdict/measure/surface.js";
import { followsRule } from "../../verdict/policy-rule.js";
import { currentRuleOf, EVERYDAY } from "../../verdict/rule.js";
import { micrometres } from "../../wording/figures.js";
import { difference, note, type Remark, unless } from "./remark.js";

const USUAL_POINTS = 20_000;
/** In what an everyday scanner resolves on the same stone. Past this, the policy is worth a word. */
const LOOSE = 1.5;
/** A good cutter repeats a facet to 6 to 17 µm, so past this the next stone of the same design passes. */
const BLIND_UM = 10;
/** The most of a stone's radius that a reference's own roughness may add to the facet error. */
const ROUGHEST = 0.005;

/** A policy is judged by what it can resolve, beside what an everyday scanner could on the same stone. */
export function checkPolicy(policy: Policy, { polytope }: CanonicalReference): Remark[] {
  const caps = "The policy's caps on width and radii are not those that its own scanner errors give for this shape.";
  const surface = surfaceOf(polytope);
  const rule = currentRuleOf(polytope, policy);
  const roughMm = Math.min(rule.stated.dentMm, rule.stated.shiftMm, ROUGHEST * meanHeightMm(polytope));
  const everyday = {
    ...rule.stated,
    noiseMm: EVERYDAY.noiseMm,
    shiftMm: Math.hypot(EVERYDAY.facetShiftMm, roughMm),
    tilt: (EVERYDAY.facetTiltDegrees * Math.PI) / 180,
  };
  const [ownUm, everydayUm] = [rule.stated, everyday].map(
    (stated) =>
      UM_PER_MM *
      (resolutionOfReference(surface, { ...rule, stated, isStated: true }, USUAL_POINTS)?.resolutionMm ?? 0),
  );
  const remark = ownUm > BLIND_UM ? difference : note;
  const loose =
    `The policy is loose: a stone cut to within ${micrometres(ownUm)} of this one on each facet could pass for it, ` +
    `where an everyday scanner resolves ${micrometres(everydayUm)}.`;
  return [
    ...unless(followsRule(polytope, policy), "policy", caps),
    ...(ownUm > LOOSE * everydayUm ? [remark("policy", loose)] : []),
  ];
}
