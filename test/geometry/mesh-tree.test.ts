import { Triangle, Vector3 } from "three";
import { describe, expect, it } from "vitest";
import { meshOf } from "../../oracle/geometry/mesh.js";
import { MeshTree } from "../../oracle/geometry/mesh-tree.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import { norm, subtract } from "../../oracle/geometry/vector.js";
import { hollowRough } from "../../oracle/simulation/rough.js";
import { box } from "../../oracle/simulation/shapes.js";
import { forRandomCases } from "../support/seeded.js";

const MESH = hollowRough(seededRandom(2), { triangles: 500, bend: 0.6 });
const TREE = new MeshTree(MESH);
const TRIANGLES = Array.from({ length: MESH.triangles.length / 3 }, (_, triangle) => {
  const [a, b, c] = [0, 1, 2].map((at) =>
    new Vector3().fromArray(MESH.vertices, 3 * MESH.triangles[3 * triangle + at]),
  );
  return new Triangle(a, b, c);
});

describe("a mesh tree", () => {
  it("finds the distance that a look at every triangle finds, negative where rays say inside", () => {
    forRandomCases(300, (random) => {
      const [x, y, z] = [random.uniform(-14, 14), random.uniform(-7, 12), random.uniform(-7, 7)];
      const point = new Vector3(x, y, z);
      const least = Math.min(
        ...TRIANGLES.map((one) => one.closestPointToPoint(point, new Vector3()).distanceTo(point)),
      );
      const { distance, foot } = TREE.nearest(x, y, z);
      expect(distance).toBeCloseTo(TREE.encloses([x, y, z]) ? -least : least, 7);
      expect(norm(subtract(foot, [x, y, z]))).toBeCloseTo(least, 7);
    });
  });

  it("finds nothing beyond its reach", () => {
    const cube = new MeshTree(meshOf(box(1, 1, 1)));
    expect(cube.nearest(3, 0, 0, 1.9).triangle).toBe(-1);
    expect(cube.nearest(3, 0, 0, 2.1).distance).toBeCloseTo(2, 12);
  });

  it("lists every triangle with a corner in a box, and not all the others", () => {
    const listed = TREE.trianglesIn({ min: [0, 0, 0], max: [20, 20, 20] });
    const isIn = ({ x, y, z }: Vector3) => Math.min(x, y, z) >= 0;
    expect(listed).toEqual(
      expect.arrayContaining(TRIANGLES.flatMap(({ a, b, c }, at) => ([a, b, c].some(isIn) ? [at] : []))),
    );
    expect(listed.length).toBeLessThan(TRIANGLES.length / 2);
  });
});
