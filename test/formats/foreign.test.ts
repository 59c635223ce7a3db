import { describe, expect, it } from "vitest";
import { CORNERS, read, text, verticesIn, zip } from "./samples.js";

const POINTS = text(...CORNERS);
const XML = '<?xml version="1.0"?>\n<!-- exported -->\n';
const PTX = text("5", "1", "0 0 0", "1 0 0", "0 1 0", "0 0 1", "1 0 0 0", "0 1 0 0", "0 0 1 0", "0 0 0 1");

describe("a format that is not read", () => {
  it.each([
    ["VRML", `#VRML V2.0 utf8\nShape { geometry PointSet { coord Coordinate { point [\n${POINTS}] } } }`],
    ["X3D", `${XML}<X3D profile="Interchange">`],
    ["X3D", `#X3D V3.3 utf8\n${POINTS}`],
    ["Inventor", `#Inventor V2.1 ascii\n${POINTS}`],
    ["PTX", PTX + text(...CORNERS.map((corner) => [...corner, 0.5]))],
    ["PTX", PTX.replaceAll("\n", "\r\n")],
    ["VTK", `# vtk DataFile Version 3.0\nstone\nASCII\nDATASET POLYDATA\nPOINTS 5 float\n${POINTS}`],
    ["VTP", `${XML}<VTKFile type="PolyData">`],
    ["COLLADA", `${XML}<COLLADA version="1.4.1">`],
    ["AMF", `${XML}<amf unit="millimeter">`],
    ["Gem Cut Studio", '<GemCutStudio version="1000">'],
    ["E57", "ASTM-E57\x01\0"],
    ["LAS", `LASF${"\0".repeat(200)}`],
    ["LAZ", `LASF${"\0".repeat(100)}\x83\0`],
    ["STEP", "ISO-10303-21;\nHEADER;"],
    ["IGES", `${" ".repeat(72)}S      1\n`],
    ["FBX", "Kaydara FBX Binary  \0"],
    ["FBX", `; FBX 7.4.0 project file\n${POINTS}`],
    ["USD", "#usda 1.0\n"],
    ["USD", "PXR-USDC\0"],
    ["3DS", "MM\x10\x01\0\0\x02\0\n\0\0\0"],
    ["3DM", "3D Geometry File Format       70"],
    ["Draco", "DRACO\x02\x02\x01"],
    ["Gmsh", `$MeshFormat\n2.2 0 8\n${POINTS}`],
    ["Medit", `MeshVersionFormatted 2\nVertices\n5\n${POINTS}`],
    ["Abaqus", `*Heading\n*Node\n${POINTS}`],
    ["Tecplot", `TITLE = "a"\nZONE N=5, E=6, ZONETYPE=FETRIANGLE\n${POINTS}`],
    ["height map", `ncols 3\nnrows 5\n${POINTS}`],
    ["DICOM", `${"\0".repeat(128)}DICM${"\x01".repeat(20)}`],
  ])("is refused as %s by its content, with a mend", async (name, content) => {
    const refusal = new RegExp(`^it is .*${name}.*, which Facetproof does not read\\. Ex`);
    await expect(read(Buffer.from(content, "latin1"), {}, ".xyz")).rejects.toThrow(refusal);
  });

  it.each([
    ["xl/workbook.xml", "a spreadsheet"],
    ["stone.usdc", "USDZ"],
    ["stone.amf", "AMF"],
    ["stone.stl", "a ZIP archive, and no 3MF model. Unpack it"],
  ])("is named by the %s in its archive", async (member, name) => {
    await expect(read(zip({ [member]: "" }))).rejects.toThrow(name);
  });

  it.each([
    [".srn", "Sarine"],
    [".dmc", "DiamCalc"],
    [".gem", "GemCad"],
    [".fls", "FARO"],
  ])("is named by the extension %s only when its content says nothing", async (extension, name) => {
    await expect(read("\x01\x02\0\x03", {}, extension)).rejects.toThrow(name);
    await expect(read("Stone=17\n", {}, extension)).rejects.toThrow(name);
    expect(await read(POINTS, {}, extension)).toMatchObject({ format: "point list" });
  });

  it.each(["DRACO 17", "Exported from VRML", "# vtk points", "MM", "5"])(
    "is not seen in a list titled %j",
    async (title) => {
      expect(await verticesIn(text(title, ...CORNERS))).toEqual(CORNERS.flat());
    },
  );
});
