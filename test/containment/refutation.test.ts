import { describe, expect, it } from "vitest";
import { contain } from "../../oracle/containment/contain.js";
import { findRefutations, placementOf } from "../../oracle/containment/refutation.js";
import { hollowOf } from "../../oracle/enrolment/hollow.js";
import { canonicalReference } from "../../oracle/evidence/reference.js";
import { identityPose } from "../../oracle/geometry/pose.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import { subtract } from "../../oracle/geometry/vector.js";
import { scaled } from "../../oracle/simulation/alter.js";
import { princess } from "../../oracle/simulation/cuts.js";
import { hollowRough } from "../../oracle/simulation/rough.js";
import { sawn } from "../../oracle/simulation/saw.js";
import { randomPose } from "../../oracle/simulation/scan.js";
import { box } from "../../oracle/simulation/shapes.js";
import { dimpledCube, referenceOfMesh } from "../support/roughs.js";

const dimpled = referenceOfMesh(dimpledCube(3, 1));
const cube = (halfSide) => canonicalReference(box(halfSide, halfSide, halfSide));
const at = (...translation) => ({ ...identityPose(3), translation: Float64Array.from(translation) });

function refutationsOf(parent, children, poses) {
  const placed = children.map((reference, child) => ({
    reference,
    placement: placementOf(parent, reference, poses[child]),
  }));
  return findRefutations(parent, placed);
}

describe("a refutation", () => {
  it("is found for every random placement that the check refuses, and for none that it accepts", () => {
    const random = seededRandom(8);
    const faults = new Set();
    for (let round = 0; round < 150; round++) {
      const parent = round % 3 === 0 ? cube(2) : dimpled;
      const children = Array.from({ length: 1 + (round % 2) }, () =>
        canonicalReference(scaled(princess(), random.uniform(0.03, 0.25))),
      );
      const reach = random.uniform(0, 3);
      const plan = children.map(() => ({
        ...randomPose(random, 3),
        translation: Float64Array.from([0, 1, 2], () => random.uniform(-reach, reach)),
      }));
      const found = refutationsOf(parent, children, plan);
      expect(found.length === 0, `round ${round}`).toBe(contain(parent, children, { plan }).outcome === "accepted");
      for (const refutation of found) faults.add(refutation.witness?.fault ?? "overlap");
      if (found.length === 0) faults.add("none");
    }
    expect([...faults].sort()).toEqual(["none", "overlap", "pierced", "protrudes", "stranded"]);
  });

  it("is found a thousandth of a percent beyond the allowance, and not within it", () => {
    const counts = (by) => [
      refutationsOf(cube(3), [cube(1)], [at(2.005 + by, 0, 0)]).length,
      refutationsOf(dimpled, [cube(0.5)], [at(0.5025 + by, 0, 0)]).length,
      refutationsOf(cube(3), [cube(1), cube(1)], [at(-0.995 + by, 0, 0), at(0.995, 0, 0)]).length,
    ];
    expect([counts(-1e-5), counts(1e-5)]).toEqual([
      [0, 0, 0],
      [1, 1, 1],
    ]);
  });

  it("is not found where an honest child's ray grazes an edge", () => {
    // From this arm the ray touches the bottom of the dimple above the centre, and goes on inside.
    expect(refutationsOf(dimpled, [cube(0.01)], [at(-0.9, 1, 0)])).toEqual([]);
  });

  it("is found for a zero quaternion, and for an exit that is not the first", () => {
    const placement = placementOf(dimpled, cube(0.1), at(0, 0.1, 0.2));
    const faultOf = (change) =>
      findRefutations(dimpled, [{ reference: cube(0.1), placement: { ...placement, ...change } }])[0]?.witness.fault;
    expect([{}, { quaternion: [0, 0, 0, 0] }, { exit: 24 }].map(faultOf)).toEqual([undefined, "protrudes", "stranded"]);
  });

  it("is not found for sawn halves where they lay, and is when one is moved", () => {
    const mesh = hollowRough(seededRandom(3), { triangles: 2000 });
    const shapes = [mesh, sawn(mesh, [0, 1, 0], -0.02), sawn(mesh, [0, -1, 0], -0.02)].map(hollowOf);
    const [parent, ...halves] = shapes.map(({ polytope, surface }) => canonicalReference(polytope, surface));
    const centres = shapes.slice(1).map(({ polytope }) => subtract(polytope.centroid, shapes[0].polytope.centroid));
    const moved = (y) => refutationsOf(parent, halves, [at(...subtract(centres[0], [0, y, 0])), at(...centres[1])]);
    expect(moved(0)).toEqual([]);
    expect(moved(0.3)).toMatchObject([{ children: [0], witness: { fault: "protrudes" } }]);
    expect(moved(-0.3)).toContainEqual(expect.objectContaining({ children: [0, 1] }));
  });
});
