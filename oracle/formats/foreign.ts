/** Formats that are not read, so that each is refused by its name and none passes for a list of points. */
import { InputError } from "../errors.js";

type Known = readonly [name: string, sign: RegExp, mend?: string];

const EXPORT = "Export it as PLY, STL, OBJ, OFF, PCD, GLB, 3MF, text DXF or a list of points.";
const AS_MESH = "Export the stone from that program as a mesh, in STL, OBJ or 3MF.";
const UNPACK = "Unpack it, and give the stone's file itself.";
const AS_CSV = "Save its points as CSV.";
const FROM_TRADE = "Export the stone from the program that made it, as STL or DXF.";
const ROW = String.raw`[ \t]*(?:[-+.,\de]+[ \t]+){COUNT}[-+.,\de]+[ \t]*[\r\n]+`;

function xml(root: string): RegExp {
  return new RegExp(String.raw`^\s*(?=<)[\s\S]{0,4096}?<(?:\w+:)?(?:${root})[\s>/]`, "i");
}

/** By the first bytes, read as Latin-1. */
const BY_CONTENT: readonly Known[] = [
  ["a VRML model", /^\s*#\s?VRML\b/i],
  ["an X3D model", /^\s*(?:#X3D\b|\{\s*"X3D")/],
  ["an X3D model", xml("X3D")],
  ["an Open Inventor model", /^\s*#Inventor V/],
  ["a VTK model", /^\s*#\s*vtk DataFile/i],
  ["a VTK XML model (VTP or VTU)", xml("VTKFile")],
  ["a COLLADA model", xml("COLLADA")],
  ["an AMF model", xml("amf")],
  ["an XDMF model", xml("Xdmf")],
  ["a MeshLab project", xml("MeshLabProject")],
  ["a Gem Cut Studio design", xml("GemCutStudio"), "Export it as GemCad .asc."],
  ["one part of a 3MF model", /^\s*<[\s\S]{0,4096}?3dmanufacturing\/core/, "Give the whole .3mf file."],
  [
    "a PTX scan",
    new RegExp(
      String.raw`^(?:\s*\d+[ \t]*[\r\n]+){2}(?:${ROW.replace("COUNT", "2")}){4}(?:${ROW.replace("COUNT", "3")}){4}`,
      "i",
    ),
  ],
  ["an E57 point cloud", /^ASTM-E57/],
  ["a LAZ point cloud", /^LASF[\s\S]{100}[\x80-\xff]/],
  ["a LAS point cloud", /^LASF/],
  ["a CloudCompare BIN file", /^CCB\d/],
  ["a Draco model", /^DRACO[^\n-~]/],
  ["an OpenCTM model", /^OCTM[^\n-~]/],
  ["an FBX model", /^(?:Kaydara FBX Binary|\s*; FBX \d)/],
  ["a USD model", /^(?:#usda |PXR-USDC)/],
  ["a 3DS model", /^MM[\s\S]{4}(?:\cB\0\n\0|==)/],
  ["a 3ds Max ASE model", /^\*3DSMAX_ASCIIEXPORT/],
  ["a Blender file", /^BLENDER[-_\d]/],
  ["a Maya scene", /^(?:\/\/Maya ASCII|FOR[48][\s\S]{4,12}Maya)/],
  ["a LightWave model", /^FORM[\s\S]{4}(?:LWO|LXO)/],
  ["an Alembic model", /^Ogawa[^\n-~]/],
  ["a U3D model", /^U3D\0/],
  ["a DirectX model", /^xof \d{4}/],
  ["an AC3D model", /^AC3D[a-f]\s/],
  ["a three.js model", /^\s*\{\s*"metadata"[^}]{0,200}"type"\s*:\s*"(?:BufferGeometry|Object)"/],
  ["a GTS surface", /^[\d \t]{5,40}GtsSurface/],
  ["a Gmsh mesh", /^\s*\$(?:MeshFormat|NOD)\b/],
  ["a Medit mesh", /^[ \t]*MeshVersionFormatted\b/m],
  ["a Nastran mesh", /^(?:BEGIN BULK|GRID\*?[ ,]+\d+[ ,][\s\S]{0,4096}?^C(?:TRIA|QUAD|TETRA))/m],
  ["an Abaqus mesh", /^\*(?:Heading|Node|Element)[ \t]*[,\r\n]/im],
  ["an Ansys Fluent mesh", /^\s*\([01] "/],
  ["an SU2 mesh", /^NDIME=/m],
  ["a Netgen mesh", /^mesh3d\s+dimension/m],
  ["a Kratos mesh", /^Begin ModelPartData/m],
  ["a PERMAS mesh", /^!PERMAS DataFile/],
  ["a Tecplot mesh", /^(?:#!TDV|[ \t]*ZONE\b[\s\S]{0,300}?=\s*(?:FE[A-Z]|BLOCK))/m],
  ["a height map (Esri or Surfer grid)", /^\s*(?:ncols\s+\d+\s+nrows|DSAA\s)/i],
  ["a Rhino 3DM model", /^3D Geometry File/, AS_MESH],
  ["a STEP model", /^\s*ISO-10303/, AS_MESH],
  ["an IGES model", /^.{72}S[ 0]{6}1\s/, AS_MESH],
  ["a Parasolid model", /^\*\*ABCDEFGHIJ/, AS_MESH],
  ["an ACIS model", /^(?:ACIS BinaryFile|\d+ \d+ \d+ \d+\s+@?\d+ .{0,100}\b(?:ACIS|ASM) \d)/, AS_MESH],
  ["an Open CASCADE model", /^\s*(?:DBRep_DrawableShape|CASCADE Topology)/, AS_MESH],
  ["a JT model", /^Version \d+\.\d+ JT/, AS_MESH],
  ["a SketchUp model", /^.{0,4}SketchUp Model/, AS_MESH],
  ["a DWG drawing", /^AC10\d\d\0/],
  ["a binary DXF drawing", /^AutoCAD Binary DXF/],
  [
    "a volume of voxels (DICOM or NRRD)",
    /^(?:[\s\S]{128}DICM|NRRD000)/,
    "Extract the stone's surface, and export it as PLY or STL.",
  ],
  ["an HDF5 file", /^\x89HDF/],
  ["a NumPy array", /^\x93NUMPY/, AS_CSV],
  ["a MATLAB file", /^MATLAB \d\.\d MAT-file/, AS_CSV],
  ["a PDF document", /^%PDF/],
  ["a picture", /^(?:\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*)/],
  ["a 7z, RAR or tar archive", /^(?:7z\xbc\xaf|Rar!\cZ|[\s\S]{257}ustar[\0 ][0 ])/, UNPACK],
  ["packed with bzip2, xz or Zstandard", /^(?:BZh\d1AY&SY|\xfd7zXZ|\(\xb5\/\xfd)/, UNPACK],
  ["a Git LFS pointer to a file that was not fetched", /^version https:\/\/git-lfs/, "Fetch it with `git lfs pull`."],
];

/** Closed formats, whose content has no published sign. */
const BY_EXTENSION: readonly Known[] = [
  ["a binary GemCad design", /^\.gem$/, "Save it from GemCad as .asc."],
  ["a Sarine file", /^\.(?:srn|srx|adv|cap)$/, FROM_TRADE],
  ["an OctoNus file (DiamCalc, Helium or Oxygen)", /^\.(?:dmc|dmx|mmd|ox[2gz])$/, FROM_TRADE],
  ["an OGI file", /^\.ogi$/, FROM_TRADE],
  ["a JewelCAD or 3Design model", /^\.(?:jcd|pj3)$/, AS_MESH],
  ["a FARO scan", /^\.(?:fls|fws)$/],
  ["a Leica scan", /^\.(?:ptg|lgsx?)$/],
  ["a Z+F scan", /^\.zfs$/],
  ["a RIEGL scan", /^\.(?:rxp|rdbx)$/],
  ["a ReCap scan", /^\.rc[ps]$/],
  ["an Artec scan", /^\.(?:a3d|sproj)$/],
  ["a GOM scan", /^\.g3d$/],
  ["a Geomagic file", /^\.wrp$/],
  ["a PolyWorks file", /^\.(?:psl|pif|pwk)$/],
  ["a 3ds Max scene", /^\.max$/],
  ["a Cinema 4D scene", /^\.c4d$/],
  ["a ZBrush file", /^\.z(?:tl|pr)$/],
  ["a CAD program's own file", /^\.(?:sldprt|sldasm|ipt|catpart|prt|x_b|f3d)$/, AS_MESH],
  ["a spreadsheet", /^\.xls$/, AS_CSV],
  ["a VRML model", /^\.(?:wrl|wrz|vrml)$/],
  ["an X3D model", /^\.x3d[bvz]?$/],
  ["a PTX scan", /^\.ptx$/],
  ["a VTK model", /^\.vt[kpu]$/],
  ["an IGES model", /^\.ige?s$/, AS_MESH],
  ["a 3DS model", /^\.3ds$/],
  ["an AVS mesh", /^\.(?:avs|ucd)$/],
];

/** By the name of a file in a ZIP archive. */
const BY_MEMBER: readonly Known[] = [
  ["a spreadsheet", /^(?:xl\/workbook\.|content\.xml$)/, AS_CSV],
  ["a USDZ model", /\.usd[ac]?$/],
  ["an AMF model", /\.amf$/],
  ["a COLLADA model in an archive", /\.dae$/],
  ["an X3P surface", /^md5checksum\.hex$/],
  ["a 3DXML model", /\.3dxml$/, AS_MESH],
  ["a FreeCAD document", /^document\.xml$/, AS_MESH],
  ["a NumPy archive", /\.npy$/, AS_CSV],
];

export function unreadable(cause: string, mend = EXPORT): InputError {
  return new InputError(`${cause}. ${mend}`);
}

export function refusalByContent(head: string): InputError | undefined {
  return refusalAmong(BY_CONTENT, [head], "it is");
}

/** For a file whose content says nothing. */
export function refusalByExtension(extension: string): InputError | undefined {
  return refusalAmong(BY_EXTENSION, [extension], "by its name it is");
}

export function refusalByMembers(names: readonly string[]): InputError {
  return refusalAmong(BY_MEMBER, names, "it is") ?? unreadable("it is a ZIP archive, and no 3MF model", UNPACK);
}

function refusalAmong(formats: readonly Known[], texts: readonly string[], opening: string): InputError | undefined {
  const [name, , mend] = formats.find(([, sign]) => texts.some((text) => sign.test(text))) ?? [];
  return name === undefined ? undefined : unreadable(`${opening} ${name}, which Facetproof does not read`, mend);
}
