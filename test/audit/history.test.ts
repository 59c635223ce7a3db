import { describe, expect, it } from "vitest";
import { csvPieces } from "../../oracle/audit/history/csv.js";
import { openTimeline } from "../../oracle/audit/history/feed.js";
import { openLedger } from "../../oracle/audit/history/ledger.js";
import { readHistory } from "../../oracle/audit/history.js";
import { expireRequest } from "../../oracle/chain/actions/expire-request.js";
import { revokeScanner } from "../../oracle/chain/actions/revoke-scanner.js";
import { setActor } from "../../oracle/chain/actions/set-actor.js";
import { setStolen } from "../../oracle/chain/actions/set-stolen.js";
import { takeStone } from "../../oracle/chain/actions/take-stone.js";
import { devWallet } from "../../oracle/settings/dev-accounts.js";
import { roundBrilliant } from "../../oracle/simulation/cuts.js";
import { BOX, deployForTests } from "../support/deployment.js";
import { exported } from "../support/history.js";
import { runInProcess } from "../support/in-process.js";
import { spawnCommand } from "../support/spawn.js";
import { falseAccept, SupplyChain } from "../support/supply-chain.js";

const DAY = 86_400;
const HOSTILE = '=cmd|"x";\u001b[2J\u009b\u202e\n@SUM(1)';

const deployment = await deployForTests({ oracles: 3 });
const { admin, data } = deployment;
const chain = new SupplyChain(deployment);
const polished = await chain.tellStory();

// Ten days on: a false accept (4) that the retailer takes the stone on, and a stolen stone with requests 5 and 6.
await deployment.passTime(10 * DAY);
const swap = await chain.ask(polished, chain.cutTo(roundBrilliant()), { by: "retailer" });
const lie = await chain.answer(swap, falseAccept);
await takeStone(await chain.as("retailer"), { stoneId: polished.id });
await chain.refute(swap, lie);
const odd = await chain.register(BOX, { label: HOSTILE, origin: "  +1" });
await chain.ask(odd);
await deployment.passTime(2 * 3600);
await expireRequest(admin, { requestId: 5 });
await chain.ask(odd);
await setStolen(admin, { stoneId: odd.id, stolen: true });
await revokeScanner(admin, { address: devWallet("scanner").address });
await setActor(admin, { address: devWallet("auditor").address, name: `-${HOSTILE}`, roles: [] });
const everything = await readHistory(admin);

const history = (...words: (string | number)[]) => runInProcess("history", ...words, "--data", data);
const requestsIn = (records: { verifications: readonly { request: number }[] }) =>
  records.verifications.map(({ request }) => request);

describe("the history of one stone", () => {
  it("lists its verifications oldest first, and never calls an overturned one accepted", async () => {
    const { verifications } = await history(polished.id);
    expect(verifications).toMatchObject([
      { request: 2, outcome: "accepted", attested: true, disputable: false, width: expect.closeTo(0.006, 2) },
      { request: 3, outcome: "rejected", reasons: ["facets"], disputableUntil: null },
      { request: 4, outcome: "overturned", attested: false, disputable: false },
    ]);
    expect(verifications[0].scanner).toMatchObject({ name: "Dev scanner", revokedAt: expect.any(String) });
  });

  it("leads back to the rough and its declared origin, and keeps the rough's verifications apart", async () => {
    const { stones, ancestors } = await history(polished.id);
    expect(stones).toMatchObject([{ id: 2, parent: 1, origin: "Simulated mine", holder: { name: "Dev dealer" } }]);
    expect(ancestors.stones).toMatchObject([{ id: 1, children: [2], holder: null }]);
    expect(requestsIn(ancestors)).toEqual([1]);
  });

  it("names its lineage in a word under --json, and as release 1.0.0 did under --format json", async () => {
    const { lineage, ancestors } = await history(polished.id);
    const { stdout } = await spawnCommand(["history", String(polished.id), "--format", "json", "--data", data]);
    expect([lineage, JSON.parse(stdout).lineage]).toEqual(["proven", ancestors]);
  });

  it("says what became of the report behind each hand-over, and who refuted it", async () => {
    const { custody, disputes } = await readHistory(admin, { stoneId: polished.id });
    expect(custody.map(({ action, report }) => [action, report])).toEqual([
      ["registered", null],
      ["offered", null],
      ["taken", "final"],
      ["offered", null],
      ["taken", "overturned"],
      ["taken", "overturned"],
    ]);
    expect(disputes).toMatchObject([{ request: 4, refuter: { address: devWallet("auditor").address } }]);
    expect(disputes[0].slashed.map(({ oracle }) => oracle)).toEqual([
      devWallet("oracle1").address,
      devWallet("oracle2").address,
    ]);
  });

  it("shows an accept as open to dispute while its window lasts", async () => {
    const latest = await admin.provider.getBlockNumber();
    const earlier = { ...admin, confirmations: latest - everything.verifications[2].block + 1 };
    const { verifications, custody } = await readHistory(earlier, { stoneId: polished.id });
    expect(verifications).toMatchObject([{ outcome: "accepted", disputable: true }, { outcome: "pending" }]);
    expect(custody[2]).toMatchObject({ action: "taken", report: "disputable" });
  });

  it("gives no width to a request that has no report", async () => {
    const { verifications, stones } = await history(odd.id);
    expect(verifications).toMatchObject([
      { outcome: "expired", width: null },
      { outcome: "pending", width: null },
    ]);
    expect(stones[0].stolen).toBe(true);
  });
});

describe("the filters", () => {
  it("cover every stone when none is named", async () => {
    expect(requestsIn(await history())).toEqual([1, 2, 3, 4, 5, 6]);
  });

  it("keep the verifications of some outcomes, and only their stones", async () => {
    const found = await history("--outcome", "rejected,overturned");
    expect(found).toMatchObject({ stones: [{ id: 2 }], custody: [], disputes: [{ request: 4 }] });
    expect(requestsIn(found)).toEqual([3, 4]);
  });

  it.each(["dev RETAILER", "retailer", devWallet("retailer").address.toLowerCase()])(
    "find the actor %s",
    async (actor) => {
      const found = await history("--actor", actor);
      expect(requestsIn(found)).toEqual([3, 4]);
      expect(found.custody).toMatchObject([{ action: "offered" }, { action: "taken" }, { action: "taken" }]);
    },
  );

  it("find what a scanner attested", async () => {
    expect(requestsIn(await history("--actor", "Dev scanner"))).toEqual([1, 2, 3]);
  });

  it("count the whole of the last day, and read a time with its offset", async () => {
    const [, , third, fourth] = everything.verifications.map(({ requestedAt }) => requestedAt);
    expect(requestsIn(await history("--until", third.slice(0, 10)))).toEqual([1, 2, 3]);
    expect(requestsIn(await history("--since", fourth.slice(0, 10)))).toEqual([4, 5, 6]);
    expect(requestsIn(await history("--since", fourth.replace("Z", "-03:00")))).toEqual([]);
  });

  it.each([
    [["9"], /stone 9/],
    [["two"], /not a stone's number/],
    [["--actor", "nobody"], /no one is named "nobody"/],
    [["--outcome", "lost"], /--outcome: expected some of accepted/],
    [["--since", "2031-02-30"], /--since: expected a date/],
    [["--since", "2031-02-02", "--until", "2031-02-01"], /--since: it is after --until/],
    [["--format", "csv"], /leave out --json/],
  ])("refuse %j", async (words, cause) => {
    expect(await history(...words)).toEqual({ status: 2, error: expect.stringMatching(cause) });
  });
});

describe("the table", () => {
  it("tells a stone's story from the mine, in order", async () => {
    const rows = (await exported(admin, "table", { stoneId: polished.id })).trimEnd().split("\n").slice(4);
    const story =
      "registered offered accepted taken cut registered offered accepted taken offered rejected overturned taken refuted returned";
    expect(rows.map((row) => /[a-z]+/.exec(row)?.[0])).toEqual(story.split(" "));
    expect(rows[12]).toContain("by Dev retailer from Dev dealer, on verification 4 (since overturned)");
  });

  it("spells out the characters that would steer a terminal", async () => {
    const text = await exported(admin, "table");
    expect(text.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\p{Bidi_Control}]/u);
    expect(text.match(/\\u001b\[2J\\u009b\\u202e/g)).toHaveLength(2);
  });
});

describe("the CSV", async () => {
  const lines = (await exported(admin, "csv")).trimEnd().split("\n");

  it("has a header and one line for each event", () => {
    const { custody, verifications, disputes } = everything;
    expect(lines).toHaveLength(1 + custody.length + verifications.length + disputes.length);
    expect(lines.find((line) => line.includes('"rejected"'))).toMatch(
      /,2,"Round brilliant",.*,"rejected",3,0\.\d+,"facets","Dev retailer"/,
    );
  });

  it("tells Excel that it is UTF-8, and keeps a long number or a date in a label as text", async () => {
    const timeline = await openTimeline(await openLedger(admin), {});
    const [event] = timeline.events;
    const cellOf = (label: string) =>
      [...csvPieces({ ...timeline, events: [{ ...event, stone: { ...event.stone, label } }] })][1];
    expect(lines[0].startsWith("\uFEFF")).toBe(true);
    for (const label of ["0012345678901234567", "12E3", "3-4", "MAR1"])
      expect(cellOf(label)).toContain(`,"${label}\t",`);
    expect(cellOf("Pièce 12")).toContain(',"Pièce 12",');
  });

  it("keeps a label, an origin and a name that look like formulas as text", () => {
    expect(lines.at(-1)).toContain(String.raw`"'=cmd|""x"";\u001b[2J\u009b\u202e\u000a@SUM(1)","'+1"`);
    expect(lines.find((line) => line.includes('"refuted"'))).toContain(`,"'-=cmd|`);
  });
});

describe("the EPCIS document", () => {
  const eventsOf = async (...words: (string | number)[]): Promise<Record<string, unknown>[]> =>
    (await history(...words, "--format", "epcis")).epcisBody.eventList;
  const token = (id: number) => `eip155:31337/erc721:${everything.token}/${id}`;
  const party = (account: string) => `did:pkh:eip155:31337:${devWallet(account).address}`;

  it("maps registration, custody, verification and cutting to the vocabulary's steps", async () => {
    const way = {
      sourceList: [{ type: "possessing_party", source: party("miner") }],
      destinationList: [{ type: "possessing_party", destination: party("cutter") }],
    };
    expect(await eventsOf(1)).toMatchObject([
      { type: "ObjectEvent", action: "ADD", bizStep: "commissioning", epcList: [token(1)] },
      { action: "OBSERVE", bizStep: "shipping", disposition: "in_transit", ...way },
      { bizStep: "inspecting", disposition: "conformant" },
      { bizStep: "receiving", ...way },
      { type: "TransformationEvent", inputEPCList: [token(1)], outputEPCList: [token(2)] },
    ]);
  });

  it("takes back an overturned accept, even under a filter that hides its dispute", async () => {
    const inspections = (await eventsOf("--actor", "retailer")).filter(({ bizStep }) => bizStep === "inspecting");
    const [rejected, accepted, takenBack] = inspections;
    expect(rejected.disposition).toBe("non_conformant");
    const errorDeclaration = { declarationTime: everything.disputes[0].time, reason: "incorrect_data" };
    expect(takenBack).toEqual({ ...accepted, errorDeclaration });
  });

  it("gives an event the same content and its own identifier in every export", async () => {
    const all = await eventsOf();
    expect(all).toEqual(expect.arrayContaining(await eventsOf(polished.id)));
    expect(new Set(all.map(({ eventID }) => eventID)).size).toBe(all.filter((event) => !event.errorDeclaration).length);
    expect(all.at(-1)).toMatchObject({ disposition: "stolen", epcList: [token(odd.id)] });
  });

  it("states labels, origins and weights in terms that its own context defines, so that JSON-LD keeps them", async () => {
    const { id, label, origin, carats } = everything.stones[1];
    expect((await history("--format", "epcis"))["facetproof:stones"][1]).toMatchObject({
      "@id": token(id),
      "facetproof:label": label,
      "facetproof:origin": origin,
      "facetproof:carats": carats,
    });
  });

  it("keeps labels and names as master data", async () => {
    const text = JSON.stringify(await history("--format", "epcis"));
    expect(text).toContain('{"id":"facetproof:label","attribute":"Round brilliant"}');
    expect(text).toContain(
      `{"id":"${party("dealer")}","attributes":[{"id":"facetproof:name","attribute":"Dev dealer"}]}`,
    );
  });
});
