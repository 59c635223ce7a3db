import { describe, expect, it } from "vitest";
import { replay } from "../../../oracle/audit/checks/replay.js";
import { exactRadii } from "../../../oracle/evidence/exact.js";
import { canonicalReference } from "../../../oracle/evidence/reference.js";
import { type Finding, MATCHER_VERSION, Reason } from "../../../oracle/evidence/report.js";
import { canonicalScan } from "../../../oracle/evidence/scan.js";
import { box } from "../../../oracle/simulation/shapes.js";
import { assess } from "../../../oracle/verdict/assess.js";
import { planesOf } from "../../../oracle/verdict/measure/surface.js";
import { policyFor } from "../../../oracle/verdict/policy-rule.js";
import { capsOf, tolerancesOf, UNSTATED_TILT_MICRORADIANS } from "../../../oracle/verdict/rule.js";
import { narrowed, simulatedEvidence } from "../../support/evidence.js";
import { rescan, STONE } from "../../verdict/cases.js";

const { reference, scan, finding: simulated } = simulatedEvidence(box(2, 3, 4), { count: 2000 });
const evidence = { reference, scan, policy: policyFor(reference.polytope) };
const { finding } = assess(reference, scan, evidence.policy);

function differencesIn(report: Finding): string {
  const { remarks } = replay(evidence, report);
  return remarks.flatMap(({ isDifference, message }) => (isDifference ? [message] : [])).join("\n");
}

describe("a report by the running matcher", () => {
  it("agrees when every figure is the same", () => {
    expect(replay(evidence, finding)).toEqual({ outcome: "accepted", method: "exact", remarks: [] });
  });

  it("differs on a lie about the facet residual, which no point can refute", () => {
    expect(differencesIn({ ...finding, facetResidualNm: finding.facetResidualNm + 1 })).toMatch(
      /other figures.*facet residual/,
    );
  });

  it("differs on a false rejection", () => {
    expect(differencesIn({ ...finding, outcome: "rejected", reasons: Reason.facets })).toBe(
      "The report says rejected (facets have moved), but the evidence gives accepted.",
    );
  });
});

describe("a report by a matcher version that is not known", () => {
  // True, but at the simulation's own pose and with a looser bound than ours.
  const other: Finding = { ...simulated, matcherVersion: MATCHER_VERSION + 1 };

  it("agrees with another pose and bound, and says what was not compared", () => {
    expect(other.pose).not.toEqual(finding.pose);
    const remarks = [{ isDifference: false, message: expect.stringContaining("facet residual") }];
    expect(replay(evidence, other)).toMatchObject({ method: "claims", remarks });
  });

  const offCentre = {
    ...other.pose,
    translationPm: other.pose.translationPm.map((pm) => pm + 200_000_000) as [number, number, number],
  };

  it.each<[string, Finding, RegExp]>([
    ["another outcome", { ...other, outcome: "inconclusive", reasons: Reason.coverage }, /evidence gives accepted/],
    ["radii one part too narrow", narrowed(other, { outer: 1 }), /Scan point \d+ refutes it/],
    ["radii wider than its pose gives", narrowed(other, { inner: -1 }), /Under the report's own pose/],
    ["a bound that our pose beats", { ...other, lowerBound: other.width }, /there is a pose of width/],
    ["a certificate that its bound does not earn", { ...other, certified: true }, /calls its width certified/],
    ["too many dropped points", { ...other, dropped: [1, 2, 3] }, /drops more points/],
    ["a dropped point that the scan lacks", { ...other, dropped: [scan.count] }, /points that the scan lacks/],
    [
      "true radii that break the policy",
      { ...other, pose: offCentre, ...exactRadii(reference, scan, offCentre, []) },
      /policy does not allow/,
    ],
  ])("differs on %s", (_, report, cause) => {
    expect(differencesIn(report)).toMatch(cause);
  });
});

describe("a report by matcher 1, of an honest stone that its scanner read 0.1% large", () => {
  const stone = canonicalReference(STONE);
  const options = { facetTiltDegrees: 0.03, scaleError: 0.0002 };
  const errors = { ...policyFor(stone.polytope, options), facetTiltMicroradians: UNSTATED_TILT_MICRORADIANS };
  const policy = { ...errors, ...capsOf(tolerancesOf(1, planesOf(stone.polytope), errors)) };
  const old = { reference: stone, scan: canonicalScan(rescan(STONE, { count: 3000, scaleError: 0.001 })), policy };
  const honest = assess(stone, old.scan, policy, 1).finding;

  it("audits as honest, with a note that today's rule accepts the stone under its old policy", () => {
    expect(replay(old, honest)).toEqual({
      outcome: "rejected",
      method: "exact",
      remarks: [
        expect.objectContaining({ isDifference: false, message: expect.stringMatching(/version 2, gives accepted/) }),
      ],
    });
  });

  it("is caught when it is false, though today's rule would agree with it", () => {
    const { remarks } = replay(old, { ...honest, outcome: "accepted", reasons: 0 });
    expect(remarks[0]).toMatchObject({
      isDifference: true,
      message: expect.stringContaining("evidence gives rejected"),
    });
  });
});
