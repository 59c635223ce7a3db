import { expect, test } from "vitest";
import { scale } from "../../oracle/geometry/vector.js";
import { checkUnits } from "../../oracle/loading/units-hint.js";
import { edited, rescan, STONE } from "../verdict/cases.js";

const POINTS = rescan(STONE, { count: 2000 });
const times = (factor: number) => edited(POINTS, (point) => scale(point, factor));

test.each([
  [1000, "--units um"],
  [1 / 1000, "--units m"],
  [1 / 25.4, "--units in"],
  [1 / 10, "--units cm"],
  [25.4, "--reference-units in"],
  [10, "--reference-units cm"],
  [1e6, "--units"],
])("a scan %f times the size is told to give %s", (factor, mend) => {
  expect(() => checkUnits(STONE, times(factor))).toThrow(mend);
});

test.each([0.4, 1, 1.01, 3])("a scan %f times the size is left to the verdict", (factor) => {
  expect(() => checkUnits(STONE, times(factor))).not.toThrow();
});

test("a registered reference cannot be read again in other units, so the mend is to register it again", () => {
  expect(() => checkUnits(STONE, times(25.4), { registered: true })).toThrow(
    "inches, register it again with --units in",
  );
});

test("a far phantom point is not mistaken for other units", () => {
  for (const factor of [100, 300, 1000, 30_000]) {
    const points = edited(POINTS, (point, index) => (index < 4 ? scale(point, factor) : point));
    expect(() => checkUnits(STONE, points)).not.toThrow();
  }
});
