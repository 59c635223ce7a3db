import { describe, expect, it } from "vitest";
import { CORNERS, read, text, verticesIn } from "./samples.js";

function rows(write: (point: string[], index: number) => string): string[] {
  return CORNERS.map((corner, index) => write(corner.map(String), index));
}

function withCommas(point: string[]): string[] {
  return point.map((value) => value.replace(".", ","));
}

const SPACED = rows((point) => point.join(" "));

describe("a point list", () => {
  it.each([" ", "   ", "\t", "\t\t", " \t", ",", ", ", ";", " ; ", "|"])(
    "may be separated by %j",
    async (separator) => {
      expect(await verticesIn(text(...rows((point) => point.join(separator))))).toEqual(CORNERS.flat());
    },
  );

  it.each([
    ["decimal commas and semicolons", rows((point) => `${withCommas(point).join(";")};`)],
    ["decimal commas and spaces", rows((point) => [...withCommas(point), "0,1", "0,2"].join(" "))],
    ["decimal commas in quotes", rows((point) => `"${withCommas(point).join('","')}"`)],
    ["a title with numbers in it", ["Stone 17 scanned 3 May 2024", "", "X Y Z", ...SPACED]],
    ["remarks and a footer", ["// exported", ...SPACED.with(2, `${SPACED[2]} # 1 of 2\n% 1 2 3`), "End: 5 points"]],
    ["named columns in another order", ["nx;Z;id;Y;X", ...rows(([x, y, z], at) => [0.5, z, at, y, x].join(";"))]],
    ["a header in a remark", ["# intensity x [mm] y [mm] z [mm]", ...SPACED.map((row) => `0.5 ${row}`)]],
    ["CloudCompare's header and count", ["//X,Y,Z,R", "5", ...rows((point) => `${point},255`)]],
    ["ParaView's header", ['"Normals:0","Points:0","Points:1","Points:2"', ...rows((point) => `0.5,${point}`)]],
    ["R's header", ['"z" "y" "x"', ...rows((point, at) => `"${at + 1}" ${point.toReversed().join(" ")}`)]],
    ["pandas' header", [",0,1,2", ...rows((point, at) => `${at},${point}`)]],
    ["labels", rows((point, at) => `P${at} ${point.join(" ")}${at % 2 ? " seen twice" : ""}`)],
    ["row numbers", SPACED.map((row, at) => `${at + 1} ${row}`)],
    ["empty rows and columns", [",,,", ...rows((point, at) => `,${point},${at % 2 ? 7 : ""}`), ",,,"]],
    ["a row of totals", ["name,x,y,z", ...rows((point) => `a,${point}`), "Total,0.125,0.5,3.25"]],
    ["several counted scans", ["2", ...SPACED.slice(0, 2), "3", ...SPACED.slice(2)]],
    ["a header repeated where lists were joined", ["x y z", ...SPACED.toSpliced(3, 0, "x y z")]],
  ])("may have %s", async (_, lines) => {
    expect(await verticesIn(text(...lines))).toEqual(CORNERS.flat());
  });

  it("loses no digit near ten million, with or without marks between thousands", async () => {
    const far = [9_999_999.123_456_7, 10_000_000.000_001, -1234.5];
    expect(await verticesIn(far.join(" "))).toEqual(far);
    expect(await verticesIn("9.999.999,1234567;10 000 000,000001;-1.234,5")).toEqual(far);
    expect(await verticesIn('"9,999,999.1234567",10\'000\'000.000001,"-1,234.5"')).toEqual(far);
  });

  it("skips and counts rows that saw nothing, however many come first", async () => {
    const shape = await read(text("x,y,z", ...Array(2000).fill("nan,nan,nan"), ...rows(String), "1,,3", "#N/A,1,2"));
    expect(shape).toMatchObject({ skipped: 2002, points: { coordinates: Float64Array.from(CORNERS.flat()) } });
  });

  it("takes its units from its header, in any code page", async () => {
    const list = text("X (µm);Y (µm);Z (µm)", "1;2;3");
    for (const encoding of ["utf8", "latin1"] as const) {
      expect(await read(Buffer.from(list, encoding))).toMatchObject({ units: "um" });
    }
  });

  it("says so when it passes over a column of row numbers", async () => {
    const notices: string[] = [];
    await read(text(...SPACED.map((row, at) => `${at} ${row}`)), { onNotice: (notice) => notices.push(notice) });
    expect(notices).toEqual(["column 1 numbers the rows, so columns 2, 3, 4 are x, y, z."]);
  });
});

describe("a point list that can be read in two ways", () => {
  it("asks whether a mark is a decimal one, and takes the answer", async () => {
    const list = "1,234;987;2,500\n";
    await expect(read(list)).rejects.toThrow(/line 1: the mark in "1,234".*--decimal/);
    expect(await verticesIn(list, { decimal: "comma" })).toEqual([1.234, 987, 2.5]);
    expect(await verticesIn(list, { decimal: "point" })).toEqual([1234, 987, 2500]);
  });

  it("asks whether commas separate whole numbers, and takes the answer", async () => {
    const list = "1,5,-2,25,3,125\n";
    await expect(read(list)).rejects.toThrow(/commas may separate whole numbers or mark decimals/);
    await expect(read(`x,y,z\n${list}`)).rejects.toThrow(/line 2: .*mark decimals/);
    expect(await verticesIn(list, { decimal: "point" })).toEqual([1, 5, -2]);
  });

  it("asks for the columns where z is empty after a row and a column number", async () => {
    const list = Array.from({ length: 40 }, (_, at) => `${at >> 3},${at % 8},${(at * 7) % 5}.25,${(at * 3) % 4}.5,`);
    await expect(read(text(...list))).rejects.toThrow(/z is missing.*--columns/);
  });

  it("asks which columns to take, and takes them by name or number", async () => {
    const list = text("x,y,z,x,east", "1.5,2,3,4,5");
    await expect(read(list)).rejects.toThrow(/more than one column for x.*--columns/);
    expect(await verticesIn(list, { columns: ["East", "y", "z"] })).toEqual([5, 2, 3]);
    expect(await verticesIn(list, { columns: ["4", "3", "1"] })).toEqual([4, 3, 1.5]);
    await expect(read(list, { columns: ["1", "2", "6"] })).rejects.toThrow(/too few for column 6/);
  });
});

describe("a damaged point list", () => {
  it.each([
    [text(...SPACED.with(0, "1.5 2.x 3.5")), /line 1: expected a number.* column 2, but found "2.x"/],
    [text(...rows(String).with(0, "#DIV/0!,1,2")), /line 1: .*"#DIV\/0!"/],
    [text(...SPACED.with(3, "1.5 2.5")), /line 4: it has 2 values, where line 1 has 3/],
    [text(...SPACED.with(3, "1 2 3 4 5 6")), /line 4: it has 6 values/],
    [text(...SPACED.with(3, "scanner error")), /line 4: "scanner error" stands among the points/],
    [text(...SPACED.with(3, "1,5 2,5 3,5")), /line 1 has "-1.5", but line 4 has "1,5"/],
    [`${text(...rows(String))}1.5,2.5,`, /truncated.* line 6/],
    [`${text(...Array(30).fill("1.250 2.500 3.125"))}1.250 2.500 3.1`, /truncated.* line 31/],
    [text("6", ...SPACED), /truncated.* 5 of the 6 points that line 1 announces/],
    [text("4", ...SPACED), /5 points stand in place of the 4/],
    [text("10000001", ...SPACED), /limit of 10,000,000 points/],
    [text("x_mm,y_mm,z_um", "1,2,3"), /different units/],
    [text("(1.5, 2.5, 3.5, 255, 0, 0)"), /line 1: .*"\(1.5"/],
    [text(...[0, 1, 2].map(() => Array(50).fill(0.5))), /each point needs a line of its own/],
    [text("1.5 2.5", "3.5 4.5"), /no rows of x, y and z/],
  ])("names the place and the cause of fault %#", async (content, cause) => {
    await expect(read(content)).rejects.toThrow(cause);
  });
});
