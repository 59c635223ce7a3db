import * as z from "zod";
import { type Ledger, openLedger } from "../audit/history/ledger.js";
import { STANDINGS } from "../audit/history/records.js";
import type { ReadClient } from "../chain/client.js";
import { confirmedBlock } from "../chain/reads/blocks.js";
import { readCut } from "../chain/reads/lineage.js";
import { type Request, readRequest } from "../chain/reads/requests.js";
import { readStone } from "../chain/reads/stones.js";
import { isRevert } from "../chain/reverts.js";
import { addressSchema, wholeNumber } from "../chain/schemas.js";
import { MAX_REFERENCE_BYTES } from "../evidence/reference.js";
import { STATES } from "../indexer/stones.js";
import { scanByteLimit } from "../store/evidence.js";
import type { Auditor } from "./auditor.js";
import type { Drawer } from "./drawer.js";
import { Downloads, readEventList } from "./history-view.js";
import { json, NotFoundError, parsed, type Reply, type Route } from "./http.js";
import type { OracleView, StoneList, StoneView } from "./model.js";
import { PacedReads } from "./paced.js";
import { readOracleView, readParties, readTransactionView } from "./party-views.js";
import { readStoneList } from "./stone-list.js";
import { readStoneView } from "./stone-view.js";
import { readVerificationView } from "./verification-view.js";

const FETCH_MS = 20_000;

const page = wholeNumber(1).default(1);
const listQuerySchema = z.object({
  search: z.string().trim().max(200).default(""),
  state: z.enum(STATES).optional(),
  page,
});
const day = (time: string) => z.iso.date().transform((date) => new Date(`${date}T${time}Z`));
const historyQuerySchema = z.object({
  stone: wholeNumber(1).optional(),
  actor: addressSchema.optional(),
  outcome: z.enum(STANDINGS).optional(),
  since: day("00:00:00").optional(),
  until: day("23:59:59").optional(),
  page,
});

/** What the page asks of its own server. The two are built together, so none of this is a public interface. */
export function apiRoutes(client: ReadClient, { drawer, auditor }: { drawer: Drawer; auditor: Auditor }): Route[] {
  const register = new Register(client);
  const drawn = async (stoneId: number, request: Request | undefined, signal: AbortSignal) => ({
    type: "application/json",
    body: await drawer.draw(await readStone(client, stoneId), request, signal),
  });
  const evidence = async (cid: string, maxBytes: number, file: string): Promise<Reply> => ({
    type: "application/octet-stream",
    body: await client.store.get(cid, { maxBytes, signal: AbortSignal.timeout(FETCH_MS) }),
    file,
  });
  const downloads = new Downloads();
  const history = async (kind: "events" | "csv" | "epcis", query: URLSearchParams) => {
    const { stone: stoneId, outcome, page, ...others } = parsed(historyQuerySchema, query);
    const [ledger, filter] = [await register.ledger(), { ...others, stoneId, outcomes: outcome && [outcome] }];
    return kind === "events" ? json(await readEventList(ledger, filter, page)) : downloads.start(ledger, filter, kind);
  };
  const answers = new PacedReads<Reply>();
  const shared = async (key: string, answer: () => Promise<Reply>) => answers.get(key, await register.head(), answer);
  return [
    route("head", async () => json({ block: await register.head() })),
    route("stones", async ({ query }) => json(await register.list(query))),
    route("stones/N", async ({ numbers: [stoneId] }) => json(await register.stone(stoneId))),
    route("stones/N/reference", ({ numbers: [stoneId], signal }) => drawn(stoneId, undefined, signal)),
    route("stones/N/cut", async ({ numbers: [stoneId], signal }) => ({
      type: "application/json",
      body: await drawer.drawCut(await readCut(client, stoneId), signal),
    })),
    route("stones/N/verifications/N", async ({ numbers: [stoneId, requestId] }) =>
      json(await readVerificationView(await register.ledger(), await register.request(stoneId, requestId))),
    ),
    route("stones/N/verifications/N/examination", async ({ numbers: [stoneId, requestId], signal }) =>
      drawn(stoneId, await register.request(stoneId, requestId), signal),
    ),
    route("stones/N/evidence", async ({ numbers: [stoneId] }) =>
      evidence((await readStone(client, stoneId)).referenceCid, MAX_REFERENCE_BYTES, `reference-${stoneId}.bin`),
    ),
    route("stones/N/verifications/N/evidence", async ({ numbers: [stoneId, requestId] }) => {
      const { scanCid, commitment } = await register.request(stoneId, requestId);
      return evidence(scanCid, scanByteLimit(commitment), `scan-${requestId}.bin`);
    }),
    route("audit", () => shared("audit", () => auditor.answer({ kind: "registry" }))),
    route("stones/N/audit", ({ numbers: [stoneId] }) =>
      shared(`audit ${stoneId}`, () => auditor.answer({ kind: "audit", stoneId })),
    ),
    route("stones/N/bundle", ({ numbers: [stoneId] }) => auditor.answer({ kind: "bundle", stoneId })),
    route("history", ({ query }) => shared(`history ${query}`, () => history("events", query))),
    route("history/csv", ({ query }) => history("csv", query)),
    route("history/epcis", ({ query }) => history("epcis", query)),
    route("parties", async () => json(await readParties(await register.ledger()))),
    route("oracles/(0x\\w{40})", async ({ parts: [address] }) => json(await register.oracle(address))),
    route("transactions/(0x[0-9a-fA-F]{64})", async ({ parts: [hash] }) =>
      json(await readTransactionView(await register.ledger(), hash)),
    ),
  ];
}

function route(pattern: string, answer: Route["answer"]): Route {
  const notFound = (error: unknown) => {
    if (isRevert(error, "UnknownStone")) throw new NotFoundError("There is no stone with that number.");
    if (isRevert(error, "UnknownRequest")) throw new NotFoundError("There is no verification with that number.");
    throw error;
  };
  return {
    path: new RegExp(`^/api/${pattern.replaceAll("N", "(\\d{1,14})")}$`),
    answer: (call) => Promise.resolve(answer(call)).catch(notFound),
  };
}

class Register {
  private readonly ledgers = new PacedReads<Ledger>();
  private readonly lists = new PacedReads<StoneList>();
  private readonly stones = new PacedReads<StoneView>();
  private readonly oracles = new PacedReads<OracleView>();

  constructor(private readonly client: ReadClient) {}

  /** Changes whenever a page might: with a block, a reorganisation, or a minute off the time for disputes. */
  async head(): Promise<string> {
    const block = await this.client.provider.getBlock(await confirmedBlock(this.client));
    return `${block?.hash}/${Math.floor(Date.now() / 60_000)}`;
  }

  async ledger(): Promise<Ledger> {
    return this.ledgers.get("ledger", await this.head(), () => openLedger(this.client));
  }

  async list(query: URLSearchParams): Promise<StoneList> {
    const wanted = parsed(listQuerySchema, query);
    const read = async () => readStoneList(await this.ledger(), wanted);
    return this.lists.get(JSON.stringify(wanted), await this.head(), read);
  }

  async oracle(text: string): Promise<OracleView> {
    const address = parsed(addressSchema, text);
    return this.oracles.get(address, await this.head(), async () => readOracleView(await this.ledger(), address));
  }

  async stone(stoneId: number): Promise<StoneView> {
    return this.stones.get(String(stoneId), await this.head(), async () => readStoneView(await this.ledger(), stoneId));
  }

  /** A link must not be able to show one stone's accept under another's name. */
  async request(stoneId: number, requestId: number): Promise<Request> {
    const request = await readRequest(this.client, requestId, (await this.ledger()).at);
    if (request.stoneId !== stoneId) throw new NotFoundError(`Verification ${requestId} is not of stone ${stoneId}.`);
    return request;
  }
}
