import { expect, test } from "vitest";
import { checkPolicy } from "../../../oracle/audit/checks/policy.js";
import { canonicalReference } from "../../../oracle/evidence/reference.js";
import { policyFor } from "../../../oracle/verdict/policy-rule.js";
import { STATED, STONE } from "../../verdict/cases.js";

const reference = canonicalReference(STONE);
const remarksOn = (options) => checkPolicy(policyFor(reference.polytope, options), reference);

test.each([{}, STATED, { dentMm: 0.03, dentRmsMm: 0.003 }])("a policy of %o is sound", (options) => {
  expect(remarksOn(options)).toEqual([]);
});

test("a policy for a poor scanner gets a note with what it resolves", () => {
  expect(remarksOn({ facetShiftMm: 0.003 })).toMatchObject([
    { isDifference: false, message: expect.stringMatching(/within \d\.\d µm/) },
  ]);
});

test.each([{ facetShiftMm: 0.02 }, { facetShiftMm: 0.03, dentMm: 0.1, dentRmsMm: 0 }, { noiseMm: 0.1 }])(
  "a policy of %o, under which another stone passes, is a difference",
  (options) => {
    expect(remarksOn(options)).toMatchObject([
      { isDifference: true, message: expect.stringContaining("The policy is loose") },
    ]);
  },
);
