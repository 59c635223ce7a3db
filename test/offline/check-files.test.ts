import { existsSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readScan } from "../../oracle/formats/read.js";
import { plyBytes } from "../../oracle/formats/write.js";
import { checkFiles, summaryOf } from "../../oracle/offline/check-files.js";
import { fileWith } from "../support/stone-files.js";
import { edited } from "../verdict/cases.js";

const STONES = "../shared/data/stones/";
const model = (name: string) => `${STONES}${name}.off`;

async function check(reference: string, scan: string) {
  return summaryOf(await checkFiles(reference, scan, { reference: {}, scan: {}, policy: {} }));
}

describe.skipIf(!existsSync(STONES))("real scanner models, under the default policy", () => {
  test("two scans of one marquise agree, at a certified width near 0.5%", async () => {
    const summary = await check(model("marquise_054ct_scanA"), model("marquise_054ct_scanB"));
    expect(summary).toMatchObject({
      outcome: "accepted",
      certified: true,
      dropped: [],
      width: expect.closeTo(0.005, 2.7),
    });
  });

  test("a round stone is not the marquise, and is weighed all the same", async () => {
    const { outcome, details } = await check(model("marquise_054ct_scanA"), model("round_052ct"));
    expect(outcome).toBe("rejected");
    expect(details.scanCarats).toBeCloseTo(0.52, 1.5);
  });

  test("a dented rough stone is accepted against its own hull, and its mirror image is not", async () => {
    const rough = model("rough_048ct");
    const mirrorImage = edited(await readScan(rough), ([x, y, z]) => [-x, y, z]);
    expect(await check(rough, rough)).toMatchObject({ outcome: "accepted", dropped: [] });
    expect((await check(rough, fileWith(plyBytes(mirrorImage), "ply"))).outcome).toBe("rejected");
  });
});
