import { describe, expect, it } from "vitest";
import { exactRadii } from "../../../oracle/evidence/exact.js";
import { type Finding, Reason, unreadableFinding } from "../../../oracle/evidence/report.js";
import { match, objection } from "../../../oracle/service/queue/thread.js";
import { narrowed } from "../../support/evidence.js";
import { STONE, scanOf, taskOf } from "../../support/oracle-rig.js";

const scan = scanOf(1);
const task = taskOf(scan);
const honest = match({ task });

const askew: Finding["pose"] = { quaternion: [9, 1, 2, 3], translationPm: [0, 0, 0] };
const acceptedAskew = { ...honest, ...exactRadii(STONE.reference, scan, askew, []), pose: askew, certified: false };

describe("the node's check of a worker's finding", () => {
  it("passes the honest one", () => {
    expect(honest.outcome).toBe("accepted");
    expect(objection({ task, finding: honest })).toBeUndefined();
  });

  it.each<[string, Finding, RegExp]>([
    ["an outer radius one part too small", narrowed(honest, { outer: 1 }), /radii are not/],
    ["an inner radius one part too large", narrowed(honest, { inner: 1 }), /radii are not/],
    ["another pose", { ...honest, pose: askew }, /radii are not/],
    ["true radii that the policy does not accept", acceptedAskew, /break the policy/],
    ["too many dropped points", { ...honest, dropped: Array.from({ length: 100 }, (_, at) => at) }, /drops points/],
    ["a dropped point that is not in the scan", { ...honest, dropped: [scan.count] }, /drops points/],
    ["a bound above the width", { ...honest, lowerBound: honest.width + 1 }, /above its width/],
    ["a certificate without the bound", { ...honest, lowerBound: 0, certified: true }, /does not certify/],
    ["another matcher", { ...honest, matcherVersion: 0 }, /matcher 0/],
    ["sound evidence called altered", unreadableFinding(Reason.scanAltered), /sound evidence/],
  ])("objects to %s", (_name, finding, complaint) => {
    expect(objection({ task, finding })).toMatch(complaint);
  });

  it.each([
    ["scan", { scanBytes: scanOf(2).bytes }, Reason.scanAltered],
    ["reference", { referenceBytes: STONE.reference.bytes.slice(1) }, Reason.referenceAltered],
    ["reference hash", { referenceHash: task.commitment }, Reason.referenceAltered],
  ])("lets nothing but the inconclusive finding through for another %s", (_name, change, reason) => {
    const altered = { ...task, ...change };
    expect(match({ task: altered })).toEqual(unreadableFinding(reason));
    expect(objection({ task: altered, finding: unreadableFinding(reason) })).toBeUndefined();
    expect(objection({ task: altered, finding: honest })).toBeDefined();
  });
});
