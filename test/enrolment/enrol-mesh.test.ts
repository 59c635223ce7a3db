import { existsSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { convexDistance } from "../../oracle/geometry/gauge.js";
import { meshOf } from "../../oracle/geometry/mesh.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import { scale } from "../../oracle/geometry/vector.js";
import { loadReference } from "../../oracle/loading/load-reference.js";
import { referenceOf } from "../../oracle/loading/reference-of.js";
import { centred, perturb } from "../../oracle/simulation/alter.js";
import { hollowRough, mapMesh } from "../../oracle/simulation/rough.js";
import { rescan, STONE, verdictOn } from "../verdict/cases.js";

const OUTLINES = "../shared/data/scanner/round_shadows.dat";
const referenceOfMesh = (mesh) => referenceOf({ kind: "mesh", format: "STL", mesh, faces: 0, skipped: 0 });

/** An even mesh that knows nothing of the facets, with 1 µm of noise on its vertices. */
function remeshed(triangles) {
  const random = seededRandom(1);
  return mapMesh(hollowRough(random, { triangles }), (ray) =>
    scale(ray, (1 + 0.0005 * random.normal()) / convexDistance(STONE, ray)),
  );
}

describe("a re-meshed reference", () => {
  it.each([6000, 26_000])("of %i triangles accepts its stone, and not a 4 µm twin", (triangles) => {
    const { polytope, dentMm, dentRmsMm } = referenceOfMesh(remeshed(triangles));
    const twin = centred(perturb(STONE, seededRandom(2), { degrees: 0.05, shiftMm: 0.004 }));
    expect(polytope.facets.length).toBeLessThan(200);
    expect(verdictOn(polytope, rescan(STONE), { dentMm, dentRmsMm })).toBe("accepted");
    expect(verdictOn(polytope, rescan(twin), { dentMm, dentRmsMm })).not.toBe("accepted");
  });

  it("is not made of a model, which keeps its hull", () => {
    const { polytope, fit } = referenceOfMesh(meshOf(STONE));
    expect([polytope.facets.length, fit]).toEqual([STONE.facets.length, undefined]);
  });

  it.skipIf(!existsSync(OUTLINES))("is made of a shadow scanner's outlines, with a word on the table", async () => {
    const notices = [];
    const { polytope } = await loadReference(OUTLINES, { onNotice: (notice) => notices.push(notice) });
    const model = await loadReference(OUTLINES.replace("shadows", "model"));
    expect(polytope.volume / model.polytope.volume).toBeCloseTo(1, 2);
    expect(notices.join()).toMatch(/table.*inferred/);
  });
});
