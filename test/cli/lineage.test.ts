import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { sendCut } from "../../oracle/actor/cut-stone.js";
import { describeStone } from "../../oracle/actor/description.js";
import { registerStone } from "../../oracle/actor/register-stone.js";
import { readStone } from "../../oracle/chain/reads/stones.js";
import { send } from "../../oracle/chain/transact.js";
import { placementOf } from "../../oracle/containment/refutation.js";
import { canonicalReference } from "../../oracle/evidence/reference.js";
import { startExplorer } from "../../oracle/explorer/server.js";
import { identityPose } from "../../oracle/geometry/pose.js";
import { startWatcher } from "../../oracle/service/watcher/watcher.js";
import { box } from "../../oracle/simulation/shapes.js";
import { policyFor } from "../../oracle/verdict/policy-rule.js";
import { deployForTests } from "../support/deployment.js";
import { temporaryFolder } from "../support/folder.js";
import { runInProcess } from "../support/in-process.js";
import { dimpledCube, referenceOfMesh } from "../support/roughs.js";
import { fileWith, referenceFile } from "../support/stone-files.js";

const person = vi.hoisted(() => ({ answer: undefined }));
vi.mock("../../oracle/cli/confirm.js", () => ({
  isAtTerminal: () => person.answer !== undefined,
  confirm: async () => person.answer,
}));

const [current, old] = [await deployForTests(), await deployForTests({ protocol: 1 })];
const { admin } = current;
const run = (name, ...words) => runInProcess(name, ...words, "--data", current.data);

const IDENTITY = [0, 1, 2].map((row) => [0, 1, 2].map((column) => Number(row === column)));
const cube = (halfSide) => box(halfSide, halfSide, halfSide);
const stoneOf = (reference) => ({ reference, policy: policyFor(reference.polytope) });
const cubeStone = (halfSide) => stoneOf(canonicalReference(cube(halfSide)));
const HOLLOW = stoneOf(referenceOfMesh(dimpledCube(3, 1)));
const [SMALL, ROD] = [cube(1), box(6, 0.5, 0.5)].map((stone) => referenceFile(stone));

const register = async (stone = cubeStone(3), more = {}, client = admin) =>
  (await registerStone(client, { ...stone, origin: "Pit 4", ...more })).id;
const childrenOf = async (id) => (await readStone(admin, id)).childIds;

function planFile(places, more = { parentCentre: [0, 0, 0] }) {
  const children = places.map((translation) => ({ rotation: IDENTITY, translation }));
  return fileWith(JSON.stringify({ children, ...more }), "json");
}

/** A cut as a cutter with software of its own could send it. */
async function cutAt(parent, children, places, stoneId = undefined, client = admin) {
  const placements = places.map((place, at) =>
    placementOf(parent.reference, children[at].reference, {
      ...identityPose(3),
      translation: Float64Array.from(place),
    }),
  );
  return (await sendCut(client, { stoneId: stoneId ?? (await register(parent)), children, placements })).childIds;
}

describe("facetproof cut", () => {
  it("finds a placement and commits to it, and history, the exports and the audit call it proven", async () => {
    const parent = await register();
    const cut = await run("cut", parent, SMALL);
    expect(cut).toMatchObject({ status: 0, lineage: "proven", tightness: "loose", yield: expect.closeTo(1 / 27) });
    const [{ id }] = cut.children;
    expect(await run("history", id)).toMatchObject({
      lineage: "proven",
      stones: [{ lineage: "proven", origin: "Pit 4", originLost: false }],
      ancestors: { stones: [{ id: parent, lineage: null }] },
    });
    expect((await run("history", id, "--format", "epcis"))["facetproof:stones"][1]["facetproof:lineage"]).toBe(
      "proven",
    );
    expect(await run("audit", id)).toMatchObject({ status: 0, ancestry: [{ parent, lineage: "proven" }], notes: [] });
    expect(await run("refute", "--stone", id)).toMatchObject({ status: 1, refuted: false });
  });

  it("refuses a stone that is proven not to fit, whatever the flags, and retires nothing", async () => {
    const parent = await register();
    const refused = await run("cut", parent, ROD, "--allow-declared");
    expect(refused).toMatchObject({ status: 1, outcome: "rejected" });
    expect(refused.explanation[1]).toContain("no two points of the parent are more than 10.393 mm apart");
    expect(await childrenOf(parent)).toEqual([]);
  });

  it("needs a flag where no placement holds, and is then only declared", async () => {
    const words = ["cut", await register(), SMALL, "--plan", planFile([[2.5, 0, 0]])];
    expect(await run(...words)).toMatchObject({
      status: 3,
      explanation: expect.arrayContaining([expect.stringContaining("--allow-declared")]),
    });
    const [{ id }] = (await run(...words, "--allow-declared")).children;
    expect(await run("history", id)).toMatchObject({ lineage: "declared" });
    expect(await run("audit", id)).toMatchObject({ status: 0, notes: [{ about: "lineage" }] });
    expect(await run("refute", "--stone", id)).toEqual({ status: 2, error: expect.stringContaining("only declared") });
  });

  it("takes a plan in the coordinates of the parent's own file", async () => {
    const shifted = (stone, ...centroid) => referenceFile({ ...stone, centroid: Float64Array.from(centroid) });
    const file = shifted(cube(3), 50, 0, 0);
    const words = [
      "cut",
      (await run("register", file)).id,
      shifted(cube(1), 0, 9, 0),
      "--plan",
      planFile([[52, -9, 0]], {}),
    ];
    expect((await run(...words)).error).toContain("--parent-file");
    expect((await run(...words, "--parent-file", SMALL)).error).toContain("is not the file that stone");
    expect(await run(...words, "--parent-file", file)).toMatchObject({
      lineage: "proven",
      scale: expect.closeTo(1, 5),
    });
  });

  it("takes no declared cut of a stone, or of its descendants, once a registrar requires proof", async () => {
    const first = (await run("register", referenceFile(cube(3)), "--require-proof")).id;
    const [child] = await cutAt(cubeStone(3), [cubeStone(2)], [[0, 0, 0]], first);
    const later = await register();
    expect(await run("require-proof", later)).toMatchObject({ status: 0 });
    for (const id of [child, later]) {
      const refused = await run("cut", id, SMALL, "--plan", planFile([[9, 0, 0]]), "--allow-declared");
      expect([refused.status, refused.explanation.at(-1)]).toEqual([3, expect.stringContaining("requires proof")]);
      await expect(sendCut(admin, { stoneId: id, children: [cubeStone(1)], placements: [] })).rejects.toThrow(
        "requires proof",
      );
    }
  });

  it("stores and sends nothing on a dry run, as register does not, yet tells what the contract would refuse", async () => {
    const parent = await register();
    const state = async () => [
      await admin.provider.send("eth_blockNumber", []),
      readdirSync(join(current.data, "store"), { recursive: true }).length,
    ];
    const before = await state();
    const words = ["cut", parent, referenceFile(cube(1.23)), "--plan", planFile([[0, 0, 0]]), "--dry-run"];
    expect(await run(...words)).toMatchObject({
      status: 0,
      dryRun: true,
      lineage: "proven",
      children: [{ facets: 6 }],
    });
    expect(await run("register", words[2], "--dry-run")).toMatchObject({ status: 0, dryRun: true, facets: 6 });
    expect((await run(...words, "--as", "cutter")).error).toContain("does not hold stone");
    expect((await run("register", words[2], "--dry-run", "--as", "dealer")).error).toContain("is not a registrar");
    expect(await state()).toEqual(before);
  });

  it("shows the weights and the yield at a terminal, and goes on only after a yes", async () => {
    const parent = await register();
    const words = ["cut", parent, SMALL, "--plan", planFile([[0, 0, 0]])];
    person.answer = false;
    expect((await run(...words)).error).toContain("not confirmed");
    expect(await childrenOf(parent)).toEqual([]);
    person.answer = true;
    expect((await run(...words)).messages).toMatch(/3\.796 ct.*0\.141 ct.*yield is 3\.7%/s);
    person.answer = undefined;
    expect(await childrenOf(parent)).toHaveLength(1);
  });

  it("gives a child its parent's stricter scanner errors, unless a flag says otherwise", async () => {
    const strict = { noiseMm: 0.001, facetTiltDegrees: 0.02, scaleError: 0.0002 };
    const parent = { reference: canonicalReference(cube(3)), policy: policyFor(cube(3), strict) };
    const words = ["cut", await register(parent), SMALL, "--plan", planFile([[0, 0, 0]]), "--dry-run"];
    const inherited = { noiseNm: 1000, facetTiltMicroradians: parent.policy.facetTiltMicroradians, scaleErrorPpm: 200 };
    expect((await run(...words)).children[0].policy).toMatchObject(inherited);
    expect((await run(...words, "--noise", 0.002)).children[0].policy).toMatchObject({ ...inherited, noiseNm: 2000 });
  });
});

describe("a false placement", () => {
  it.each([
    ["outside the hull", cubeStone(3), [cubeStone(1)], [[2.1, 0, 0]], "lies outside"],
    ["across the surface", HOLLOW, [cubeStone(1.1)], [[0, 0, 0]], "cuts into"],
    [
      "of a hollow child across the surface",
      HOLLOW,
      [stoneOf(referenceOfMesh(dimpledCube(1.5, 1.2)))],
      [[0, 0, 0]],
      "cuts into",
    ],
    ["in a hollow", HOLLOW, [cubeStone(0.2)], [[-2.5, 0, 0]], "is not shown to lie inside"],
    [
      "of two that overlap",
      cubeStone(3),
      [cubeStone(1), cubeStone(1)],
      [
        [-0.9, 0, 0],
        [0.9, 0, 0],
      ],
      "share a point",
    ],
  ])("%s fails the audit, and is refuted by one point", async (_, parent, children, places, cause) => {
    const ids = await cutAt(parent, children, places);
    expect((await run("audit", ids[0])).differences).toMatchObject([
      { about: "placement", message: expect.stringContaining(cause) },
    ]);
    expect(await run("refute", "--stone", ids[0], "--as", "retailer")).toMatchObject({
      status: 0,
      refutations: [{ stones: ids }],
    });
    for (const id of ids) {
      expect(await run("history", id)).toMatchObject({
        lineage: "refuted",
        stones: [{ origin: "", originLost: true }],
      });
    }
    expect(await run("refute", "--stone", ids[0])).toMatchObject({ status: 1, refuted: false });
  });

  it("is refuted by a watcher, old or new, and takes the origin from descendants but not from an honest sibling", async () => {
    const [honest, liar] = await cutAt(
      cubeStone(3),
      [cubeStone(1), cubeStone(1)],
      [
        [-2, 0, 0],
        [2.5, 0, 0],
      ],
    );
    const [grandchild] = await cutAt(cubeStone(1), [cubeStone(0.5)], [[0, 0, 0]], liar);
    const refuted = [];
    const onPlacementRefuted = ({ stones }) => refuted.push(...stones);
    const watcher = await startWatcher({
      client: await current.as("watcher"),
      threads: 1,
      timing: { pollMs: 20 },
      onPlacementRefuted,
    });
    try {
      await expect.poll(() => refuted, { timeout: 60_000 }).toEqual([liar]);
      const [later] = await cutAt(HOLLOW, [cubeStone(1.1)], [[0, 0, 0]]);
      await expect.poll(() => refuted, { timeout: 60_000 }).toEqual([liar, later]);
    } finally {
      await watcher.stop();
    }
    expect(await run("history", grandchild)).toMatchObject({
      lineage: "proven",
      stones: [{ origin: "", originLost: true }],
    });
    expect(await run("audit", grandchild)).toMatchObject({
      status: 1,
      ancestry: [{ agrees: true }, { agrees: false }],
    });
    expect(await run("audit", honest)).toMatchObject({
      status: 0,
      notes: [{ about: "lineage" }, { about: "placement" }],
    });
  });

  it("of a hollow child, beyond its solid middle, is found by the audit alone", async () => {
    // The parent's dimples are the deeper, but stay outside the child's solid middle: one of its own is deeper still.
    const mesh = dimpledCube(3, 2);
    const vertices = mesh.vertices.map((mm, at) => (at % 3 === 0 && mm === 2 ? 0.5 : mm));
    const parent = stoneOf(referenceOfMesh(dimpledCube(3, 1.8)));
    const [id] = await cutAt(parent, [stoneOf(referenceOfMesh({ ...mesh, vertices }))], [[0, 0, 0]]);
    expect(await run("refute", "--stone", id)).toMatchObject({ status: 1 });
    expect((await run("audit", id)).differences).toMatchObject([{ message: expect.stringContaining("no one point") }]);
  });
});

describe("the explorer", () => {
  it("tells each lineage, draws the children where they were placed, and marks a false one before it is refuted", async () => {
    const [honest, liar] = await cutAt(
      HOLLOW,
      [cubeStone(0.5), cubeStone(0.2)],
      [
        [0, 0, 0],
        [2.5, 0, 0],
      ],
    );
    const stoneId = await register();
    const [declared] = (await sendCut(admin, { stoneId, children: [cubeStone(1)], placements: [] })).childIds;
    const explorer = await startExplorer({ client: admin });
    const api = async (path) => (await fetch(`${explorer.url}/api/stones/${path}`)).json();
    try {
      const { parent, children } = await api(`${honest - 1}/cut`);
      expect([parent.faces.length, children.map(({ isFaulty }) => isFaulty)]).toEqual([24, [false, true]]);
      expect(Math.max(...children[1].vertices)).toBeCloseTo(2.7);
      await run("refute", "--stone", liar);
      expect(await api(liar)).toMatchObject({ originLost: true, cuts: [{ parent: honest - 1, lineage: "refuted" }] });
      expect(await api(honest)).toMatchObject({ originLost: false, cuts: [{ lineage: "proven" }] });
      expect([(await api(declared)).cuts[0].lineage, await api(`${stoneId}/cut`)]).toEqual(["declared", null]);
    } finally {
      await explorer.stop();
    }
  });
});

describe("facetproof audit", () => {
  it("finds an ancestor's false weight, from the chain and from an exported file", async () => {
    const stone = cubeStone(3);
    const heavy = { ...(await describeStone(admin, stone)), weightUg: 9_000_000 };
    await send(admin, admin.contracts.registry.register.populateTransaction(heavy, ""));
    const rough = Number(await admin.contracts.registry.stoneCount());
    const [half] = await cutAt(stone, [cubeStone(2)], [[0, 0, 0]], rough);
    const [id] = await cutAt(cubeStone(2), [cubeStone(1)], [[0, 0, 0]], half);
    const file = join(temporaryFolder(), "stone.car");
    const found = {
      status: 1,
      differences: [{ about: "weight", message: expect.stringContaining(`Stone ${rough} is`) }],
    };
    expect(await run("audit", id, "--export", file)).toMatchObject(found);
    expect(await runInProcess("audit", file)).toMatchObject(found);
  });
});

describe("on a registry of release 1.0.0", () => {
  const runOld = (name, ...words) => runInProcess(name, ...words, "--data", old.data);

  it("cut still guards, the lineage is declared, and audit --all finds a stone that was laundered", async () => {
    const parent = await register(cubeStone(3), {}, old.admin);
    expect(await runOld("cut", parent, ROD)).toMatchObject({ status: 1 });
    const cut = await runOld("cut", parent, SMALL, "--plan", planFile([[0, 0, 0]]));
    expect(cut).toMatchObject({ status: 0, lineage: "declared" });
    const history = await runOld("history", cut.children[0].id);
    expect(history).toMatchObject({ stones: [{ lineage: "declared" }], lineage: { stones: [{ id: parent }] } });

    const stoneId = await register(cubeStone(3), {}, old.admin);
    const children = [stoneOf(canonicalReference(box(6, 0.5, 0.5)))];
    const { childIds } = await sendCut(old.admin, { stoneId, children, placements: [] });
    const { status, stones } = await runOld("audit", "--all");
    expect([status, stones.length]).toEqual([1, childIds[0]]);
    expect(stones.filter(({ differences }) => differences.some(({ about }) => about === "placement"))).toMatchObject([
      { id: childIds[0] },
    ]);
  });
});
