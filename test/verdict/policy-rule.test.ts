import { expect, test } from "vitest";
import { InputError } from "../../oracle/errors.js";
import { RADIUS_UNIT } from "../../oracle/evidence/policy.js";
import { scaled } from "../../oracle/simulation/alter.js";
import { box } from "../../oracle/simulation/shapes.js";
import { followsRule, policyFor } from "../../oracle/verdict/policy-rule.js";
import { STONE } from "./cases.js";

test("the caps hold the scale error, 7.5 standard deviations and room for the distortion", () => {
  const policy = policyFor(box(2, 3, 4), {
    noiseMm: 0.004,
    facetShiftMm: 0.001,
    facetTiltDegrees: 0,
    scaleError: 0.0002,
  });
  const tolerance = 0.0002 + (7.53 * Math.hypot(0.004, 0.001, 0.001) + 0.02 + 0.0001 * 7) / 2;
  expect(policy.maxOuter / RADIUS_UNIT).toBeCloseTo(1 + tolerance, 4);
  expect(policy.minInner / RADIUS_UNIT).toBeCloseTo(1 - tolerance, 4);
  expect(policy.maxWidth).toBe(policy.maxOuter - policy.minInner);
});

test("a dent lowers the inner cap and leaves the outer one", () => {
  const [plain, dented] = [{}, { dentMm: 0.04, dentRmsMm: 0 }].map((dents) => policyFor(box(2, 3, 4), dents));
  expect((plain.minInner - dented.minInner) / RADIUS_UNIT).toBeCloseTo(0.02, 6);
  expect(dented.maxOuter).toBe(plain.maxOuter);
});

test("a policy follows the rule until a cap is loosened, or it is moved to another stone", () => {
  const policy = policyFor(STONE, { noiseMm: 0.005, dentMm: 0.03 });
  expect(followsRule(STONE, policy)).toBe(true);
  expect(followsRule(STONE, { ...policy, maxWidth: 2 * policy.maxWidth })).toBe(false);
  expect(followsRule(scaled(STONE, 2), policy)).toBe(false);
});

test("noise given in micrometres by mistake is refused with the mend", () => {
  expect(() => policyFor(STONE, { noiseMm: 2 })).toThrow(/--noise in millimetres/);
});

test.each([{ noiseMm: -1 }, { noiseMm: Number.NaN }, { facetShiftMm: 0 }, { maxDropped: 0.5 }])(
  "%o is refused",
  (options) => {
    expect(() => policyFor(STONE, options)).toThrow(InputError);
  },
);

test("a shape in the plane is no stone", () => {
  expect(() => policyFor(box(1, 2))).toThrow(/3 dimensions/);
});
