import { describe, expect, it } from "vitest";
import { meshArea, sampleSurface } from "../../oracle/geometry/mesh.js";
import { boundsOf } from "../../oracle/geometry/points.js";
import { meshVolume } from "../support/geometry.js";
import {
  binaryStl,
  CORNERS,
  DXF_FACES,
  dxf,
  dxfPoint,
  FACES,
  meshIn,
  OBJ,
  OFF,
  packed,
  pcd,
  ply,
  read,
  TEXT_STL,
  text,
  VOLUME,
  verticesIn,
} from "./samples.js";

const TEXT_PLY = ply("ascii").toString();
const XYZ = ["x", "y", "z"].map((axis) => `property float ${axis}`);

async function volumeIn(content: string | Buffer): Promise<number> {
  return meshVolume(await meshIn(content));
}

describe("a polygon", () => {
  const ell = [
    [0, 0],
    [2, 0],
    [2, 1],
    [1, 1],
    [1, 2],
    [0, 2],
  ];
  const off = (ring: number[], shift = 0) =>
    text("OFF 6 1 0", ...ell.map(([x, z]) => [x + shift, shift, z]), [6, ...ring]);

  it("is cut inside its outline where it is concave, even far from the origin", async () => {
    expect(meshArea(await meshIn(off([2, 3, 4, 5, 0, 1], 1e7)))).toBe(3);
  });

  it("is sampled the same from any first corner and either winding", async () => {
    const samples = async (ring: number[]) => sampleSurface(await meshIn(off(ring)), 50);
    expect(await samples([4, 3, 2, 1, 0, 5])).toEqual(await samples([2, 3, 4, 5, 0, 1]));
  });

  it("keeps its corners when an unused NaN vertex is skipped, and may not use one", async () => {
    const shifted = OBJ.replace(/^f.*/gm, (line) => line.replace(/\d/g, (corner) => String(Number(corner) + 1)));
    expect(await read(`v nan nan nan\n${shifted}`)).toEqual({ ...(await read(OBJ)), skipped: 1 });
    await expect(read(`v nan nan nan\n${OBJ}`)).rejects.toThrow(/vertex 1 is NaN.* a face uses it/);
  });
});

describe("PLY", () => {
  it("takes triangle strips, and steps over elements that it does not know", async () => {
    const elements = ["element camera 1", "property list uchar float lens", "element vertex 5", ...XYZ];
    const strips = ["element tristrips 1", "property list int int vertex_indices", "end_header"];
    const rows = ["2 35 50", ...CORNERS, "14", "0 3 1 2 4 3 0 -1 0 1 4 -1 0 0"];
    expect(await volumeIn(text("ply", "format ascii 1.0", ...elements, ...strips, ...rows))).toBeCloseTo(VOLUME, 12);
  });

  it("takes packed floats after a header with Windows line ends", async () => {
    const header = text("ply", "format binary_little_endian 1.0", "element vertex 5", ...XYZ, "end_header");
    const file = Buffer.concat([Buffer.from(header.replaceAll("\n", "\r\n")), packed("Float", CORNERS.flat())]);
    expect(await verticesIn(file)).toEqual(CORNERS.flat());
  });

  it.each([
    [TEXT_PLY.replace("vertex 5", "vertex 10000001"), /limit of 10,000,000 points/],
    [TEXT_PLY.replace("vertex 5", "vertex 9000000"), /truncated.* 9,000,000 vertices/],
    [TEXT_PLY.replace("face 5", "face 4"), /line 21: there are more rows/],
    [TEXT_PLY.replace("3 0 1 4", "3 0 1 5"), /line 18: face 2 of 5: it names vertex 5/],
    [TEXT_PLY.replace("7 2.25", "2.25"), /line 17: vertex 5 of 5: its values do not fit/],
    [TEXT_PLY.replace("float z", "float w"), /one property named z/],
    [TEXT_PLY.replace("float z", "real z"), /line 6: expected a type/],
    [ply("LE").subarray(0, -80), /truncated: it ends at vertex 5 of 5/],
    [Buffer.concat([ply("LE"), Buffer.from("more")]), /4 bytes follow/],
  ])("names the place and the cause of fault %#", async (content, cause) => {
    await expect(read(content)).rejects.toThrow(cause);
  });
});

describe("STL", () => {
  it("takes several solids, capitals and decimal commas", async () => {
    expect(await volumeIn(TEXT_STL + TEXT_STL.toUpperCase().replaceAll(".", ","))).toBeCloseTo(2 * VOLUME, 12);
  });

  it.each([
    [binaryStl().subarray(0, -60), /truncated.* 4 of the 6 triangles/],
    [Buffer.concat([binaryStl(), binaryStl()]), /announces 6 triangles.* long enough for 13/],
    [TEXT_STL.replace(/ +vertex.*\n/, ""), /line 6: a facet has fewer than three/],
    [TEXT_STL.replace("endsolid pyramid\n", ""), /truncated.* before endsolid/],
  ])("names the place and the cause of fault %#", async (content, cause) => {
    await expect(read(content)).rejects.toThrow(cause);
  });
});

describe("OFF", () => {
  const faces = FACES.map((face) => [face.length, ...face, 0.5, 0.5, 0.5]);
  const withColumns = (...extra: number[]) => CORNERS.map((corner) => [...corner, ...extra]);

  it.each([
    ["normals", text("NOFF", "5 5 0", ...withColumns(0, 0, 1), ...faces)],
    ["textures and colours", text("STCOFF # remark", "", "5 5", ...withColumns(9, 9, 9, 9, 0, 1), ...faces)],
    ["counts joined to the keyword", text("OFF5 5 0", ...CORNERS, ...faces)],
    ["a stated dimension", text("nOFF", "3", "5 5 0", ...CORNERS, ...faces)],
    [
      "homogeneous coordinates",
      text("4OFF 5 5 0", ...CORNERS.map((corner) => [...corner.map((x) => 2 * x), 2]), ...faces),
    ],
    ["a list of edges", `${OFF}0 1\n1 2\n`],
  ])("takes %s", async (_, content) => {
    expect(await read(content)).toEqual(await read(OFF));
  });

  it("may leave out its keyword if its name ends in .off", async () => {
    expect(await read(OFF.slice(4), {}, ".off")).toEqual(await read(OFF));
  });

  it.each([
    [OFF.replace("5 5 0", "6 4 0"), /line 8: vertex 6 of 6 has 5 values/],
    [OFF.replace("5 5 0", "5 4 0"), /line 12: there are more rows/],
    [OFF.replace("5 5 0", "5 6 0"), /truncated.* 5 of its 6 faces/],
    [OFF.replace("5 5 0", "5 20000001 0"), /limit of 20,000,000 triangles/],
    [OFF.replace("3 0 1 4", "3 0 1 5"), /line 9: a face names vertex 5/],
  ])("names the place and the cause of fault %#", async (content, cause) => {
    await expect(read(content)).rejects.toThrow(cause);
  });
});

describe("OBJ", () => {
  it("takes negative indices, texture and normal indices, colours and continued lines", async () => {
    const vertices = CORNERS.map((corner) => ["v", ...corner, 1, 0, 0]);
    const faces = FACES.map((face) => ["f \\\n", ...face.map((corner) => `${corner - 5}/1/1\\\n`), "# done"]);
    expect(await read(text("mtllib gem.mtl", "g a stone", ...vertices, "vn 0 0 1", ...faces))).toEqual(await read(OBJ));
  });

  it.each([
    [`${OBJ}f 1 2 6\n`, /line 12: a face names vertex 6, but there are 5/],
    [`${OBJ}f 0 1 2\n`, /line 12: expected the number of a vertex/],
    [`${OBJ}v 1 2`, /truncated.* line 12/],
    [`${OBJ}surf 0 1 0 1 1 2 3 4\n`, /free-form/],
  ])("names the place and the cause of fault %#", async (content, cause) => {
    await expect(read(content)).rejects.toThrow(cause);
  });
});

describe("PCD", () => {
  const blind = [Number.NaN, Number.NaN, Number.NaN];

  it.each(["ascii", "binary", "binary_compressed"] as const)("skips and counts NaN in %s data", async (encoding) => {
    const shape = await read(pcd(encoding, [blind, ...CORNERS.slice(0, 2), blind, blind, ...CORNERS.slice(2)]));
    expect(shape).toMatchObject({ skipped: 3, points: { coordinates: Float64Array.from(CORNERS.flat()) } });
  });

  it("takes binary data padded to a page", async () => {
    expect(await verticesIn(Buffer.concat([pcd("binary"), Buffer.alloc(4000)]))).toEqual(CORNERS.flat());
  });

  it.each([
    [String(pcd("ascii")).replace("HEIGHT 1", "HEIGHT 2"), /5 POINTS, but WIDTH times HEIGHT is 10/],
    [String(pcd("ascii")).replace("SIZE 4 ", "SIZE "), /4 FIELDS, but 3 values for SIZE/],
    [pcd("binary").subarray(0, -1), /truncated.* 4 of its 5 points/],
    [Buffer.from(pcd("binary_compressed").toString("latin1").replace("\xe0", "\xe9"), "latin1"), /data is damaged/],
    [pcd("ascii", [blind, blind]), /all of its 2 points are NaN/],
  ])("names the place and the cause of fault %#", async (content, cause) => {
    await expect(read(content)).rejects.toThrow(cause);
  });
});

describe("DXF", () => {
  const block = (name: string, groups: readonly (string | number)[]) => [0, "BLOCK", 2, name, ...groups, 0, "ENDBLK"];
  const insert = (name: string) => [0, "INSERT", 2, name];

  it("places a block where it is inserted, and leaves out one that is not", async () => {
    const blocks = [...block("gem", [...dxfPoint([0, 0, 0.25]), ...DXF_FACES]), ...block("spare", DXF_FACES)];
    const mesh = await meshIn(dxf([...insert("GEM"), ...dxfPoint([10, 0, 0]), 41, 2, 50, 90, 230, -1], blocks));
    const { min, max } = boundsOf({ dimension: 3, coordinates: mesh.vertices });
    expect([...min, ...max]).toEqual([-11.5, -3, -2, -8.5, 3, 0].map((value) => expect.closeTo(value, 12)));
    expect(meshVolume(mesh)).toBeCloseTo(2 * VOLUME, 12);
  });

  it("takes a polygon mesh that is closed one way", async () => {
    const rings = [0, 2].flatMap((z) => CORNERS.slice(0, 4).flatMap(([x, y]) => [0, "VERTEX", ...dxfPoint([x, y, z])]));
    expect(meshArea(await meshIn(dxf([0, "POLYLINE", 70, 48, 71, 2, 72, 4, ...rings, 0, "SEQEND"])))).toBe(24);
  });

  it("takes points as a cloud, unless there is a mesh", async () => {
    const points = CORNERS.flatMap((corner) => [0, "POINT", ...dxfPoint(corner)]);
    expect(await verticesIn(dxf(points))).toEqual(CORNERS.flat());
    expect(await read(dxf([...points, ...DXF_FACES]))).toEqual(await read(dxf(DXF_FACES)));
  });

  it("refuses nested blocks that stand for billions of faces, before it places any", async () => {
    const level = (depth: number) =>
      block(
        `b${depth + 1}`,
        Array(10)
          .fill(insert(`b${depth}`))
          .flat(),
      );
    const blocks = [...block("b0", DXF_FACES), ...Array.from({ length: 12 }, (_, depth) => level(depth)).flat()];
    await expect(read(dxf(insert("b12"), blocks))).rejects.toThrow(/limit of 10,000,000 points/);
  });

  it.each([
    [dxf(insert("a"), block("a", insert("a"))), /inside itself/],
    [dxf(insert("a")), /line 12: the INSERT places the block "A", which the file does not define/],
    [dxf([0, "3DSOLID"]), /Export the stone as a mesh/],
    [dxf([0, "3DFACE", ...dxfPoint([1, 2, 3])]), /line 12: the 3DFACE has no group 11/],
  ])("names the place and the cause of fault %#", async (content, cause) => {
    await expect(read(content)).rejects.toThrow(cause);
  });
});
