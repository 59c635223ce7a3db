import { describe, expect, it } from "vitest";
import { Reason, type Report, reasonNames, reportSchema, unreadableFinding } from "../../oracle/evidence/report.js";
import { decodeReport, encodeReport, subjectOf } from "../../oracle/evidence/signed.js";
import { POLICY } from "../support/evidence.js";

const hash = (digit: string) => `0x${digit.repeat(64)}`;
const REPORT: Report = {
  ...unreadableFinding(Reason.size | Reason.scanAltered),
  requestId: 3,
  subject: hash("a"),
  dropped: [0, 65_537],
};

describe("a report", () => {
  it("packs its dropped points for the contract, and comes back the same", () => {
    expect(encodeReport(REPORT)).toMatchObject({ outcome: 3, dropped: "0x0000000000010001" });
    expect(decodeReport({ ...encodeReport(REPORT), requestId: 3n })).toEqual(REPORT);
  });

  it("names its reasons", () => {
    expect(reasonNames(REPORT.reasons)).toEqual(["size", "scanAltered"]);
  });

  it.each([
    [{ width: 1 }, /outer - inner/],
    [{ outcome: "accepted" }, /no reasons/],
    [{ reasons: 0 }, /no reasons/],
    [{ dropped: [2, 2] }, /ascending/],
    [{ pose: { ...REPORT.pose, quaternion: [0, 0, 0, 0] } }, /zero quaternion/],
    [{ lowerBound: 2 ** 48 }, /too big/i],
  ])("is refused with %j, as the contract would refuse it", (fields, message) => {
    expect(() => reportSchema.parse({ ...REPORT, ...fields })).toThrow(message);
  });
});

describe("a subject", () => {
  const subject = { stoneId: 1, referenceHash: hash("b"), policy: POLICY, commitment: hash("c") };

  it("changes with the stone, the reference, the scan and every field of the policy", () => {
    const policies = Object.entries(POLICY).map(([name, value]) => ({
      policy: { ...POLICY, [name]: typeof value === "number" ? value - 1 : !value },
    }));
    const changes = [{}, { stoneId: 2 }, { referenceHash: hash("d") }, { commitment: hash("d") }, ...policies];
    expect(new Set(changes.map((change) => subjectOf({ ...subject, ...change }))).size).toBe(changes.length);
  });

  it("does not depend on the order in which the policy's fields were written", () => {
    const policy = Object.fromEntries(Object.entries(POLICY).reverse()) as typeof POLICY;
    expect(subjectOf({ ...subject, policy })).toBe(subjectOf(subject));
  });
});
