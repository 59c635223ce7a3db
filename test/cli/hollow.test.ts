import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { storeScan } from "../../oracle/actor/stored-scan.js";
import { requestVerification } from "../../oracle/chain/actions/request-verification.js";
import { readStone } from "../../oracle/chain/reads/stones.js";
import { canonicalScan } from "../../oracle/evidence/scan.js";
import { plyBytes } from "../../oracle/formats/write.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import { checkSeesHollows } from "../../oracle/loading/sees-hollows.js";
import { hollowRough, scanMesh } from "../../oracle/simulation/rough.js";
import { randomPose } from "../../oracle/simulation/scan.js";
import { fetchReference } from "../../oracle/store/evidence.js";
import { assess } from "../../oracle/verdict/assess.js";
import { deployForTests } from "../support/deployment.js";
import { temporaryFolder } from "../support/folder.js";
import { runInProcess } from "../support/in-process.js";
import { fileWith } from "../support/stone-files.js";

const { admin, answer, data } = await deployForTests();
const run = (name, ...words) => runInProcess(name, ...words, "--data", data);

const random = seededRandom(1);
const ROUGH = hollowRough(random, { triangles: 800 });
const cloudOf = (count) => scanMesh(ROUGH, random, { count, noiseMm: 0.0015, pose: randomPose(random, 3) });
const rowsOf = (values, word, first = 0) =>
  Array.from(
    { length: values.length / 3 },
    (_, row) =>
      `${word} ${values
        .slice(3 * row, 3 * row + 3)
        .map((value) => value + first)
        .join(" ")}\n`,
  );
const MESH = fileWith([...rowsOf(ROUGH.vertices, "v"), ...rowsOf(ROUGH.triangles, "f", 1)].join(""), "obj");

describe("a hollow stone", () => {
  it("is registered, and an accept with false radii is refuted by one point while a true one passes the audit", async () => {
    const { id: stoneId } = await run("register", MESH);
    const stone = await readStone(admin, stoneId);
    const reference = await fetchReference(admin.store, stone);
    const report = async (bend) => {
      const scan = canonicalScan(cloudOf(4000));
      const { requestId } = await requestVerification(admin, { stoneId, ...(await storeScan(admin.store, scan)) });
      await answer(requestId, bend(assess(reference, scan, stone.policy).finding));
      return requestId;
    };
    await report((finding) => finding);
    expect(await run("audit", stoneId)).toMatchObject({ agrees: true, verifications: [{ recomputed: "accepted" }] });
    const lie = await report((finding) => ({ ...finding, inner: finding.inner + 1, width: finding.width - 1 }));
    expect(await run("refute", lie)).toMatchObject({ status: 0 });
    const { verifications } = await run("history", stoneId);
    expect(verifications.map(({ outcome }) => outcome)).toEqual(["accepted", "overturned"]);
  });

  it("is enrolled from a cloud, and check says which claims one point can refute", async () => {
    const out = join(temporaryFolder(), "rough.json");
    const enrolled = await runInProcess("enrol", fileWith(plyBytes(cloudOf(12_000)), "ply"), "--out", out);
    expect(enrolled.hollow.hullVolume).toBeGreaterThan(1.02 * enrolled.volume);
    expect(await runInProcess("check", out, fileWith(plyBytes(cloudOf(4000)), "ply"))).toMatchObject({
      outcome: "accepted",
      ownFile: false,
      refutableByOnePoint: ["inner", "outer", "width"],
      refutableByReplay: expect.arrayContaining(["hollows"]),
    });
  });

  it("is told from its own file, which proves nothing", async () => {
    expect(await runInProcess("check", MESH, MESH)).toMatchObject({ ownFile: true });
  });

  it("takes no outlines for a scan", () => {
    const points = { kind: "points", points: cloudOf(4), skipped: 0 } as const;
    expect(() => checkSeesHollows({ ...points, format: "shadow outlines" })).toThrow(/cannot show hollows/);
    expect(() => checkSeesHollows({ ...points, format: "PLY" })).not.toThrow();
  });
});
