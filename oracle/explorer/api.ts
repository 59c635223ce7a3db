import * as z from "zod";
import { type Ledger, openLedger } from "../audit/history/ledger.js";
import { readHistory } from "../audit/history.js";
import type { ReadClient } from "../chain/client.js";
import { confirmedBlock } from "../chain/reads/blocks.js";
import { readCut } from "../chain/reads/lineage.js";
import { type Request, readRequest } from "../chain/reads/requests.js";
import { readStone } from "../chain/reads/stones.js";
import { isRevert } from "../chain/reverts.js";
import { wholeNumber } from "../chain/schemas.js";
import { InputError } from "../errors.js";
import type { Drawer } from "./drawer.js";
import { json, NotFoundError, type Route } from "./http.js";
import type { StoneList, StoneView } from "./model.js";
import { PacedReads } from "./paced.js";
import { readStoneList } from "./stone-list.js";
import { stoneViewOf } from "./stone-view.js";
import { readVerificationView } from "./verification-view.js";

const listQuerySchema = z.object({ search: z.string().trim().max(200).default(""), page: wholeNumber(1).default(1) });

/** What the page asks of its own server. The two are built together, so none of this is a public interface. */
export function apiRoutes(client: ReadClient, drawer: Drawer): Route[] {
  const register = new Register(client);
  const drawn = async (stoneId: number, request: Request | undefined, signal: AbortSignal) => ({
    type: "application/json",
    body: await drawer.draw(await readStone(client, stoneId), request, signal),
  });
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
    const parsed = listQuerySchema.safeParse(Object.fromEntries(query));
    if (!parsed.success)
      throw new InputError(`${parsed.error.issues[0].path.join()}: ${parsed.error.issues[0].message}.`);
    const read = async () => readStoneList(await this.ledger(), parsed.data);
    return this.lists.get(JSON.stringify(parsed.data), await this.head(), read);
  }

  async stone(stoneId: number): Promise<StoneView> {
    return this.stones.get(String(stoneId), await this.head(), async () => {
      const history = await readHistory(this.client, { stoneId });
      return stoneViewOf(history, (await readStone(this.client, stoneId)).policy);
    });
  }

  /** A link must not be able to show one stone's accept under another's name. */
  async request(stoneId: number, requestId: number): Promise<Request> {
    const request = await readRequest(this.client, requestId, (await this.ledger()).at);
    if (request.stoneId !== stoneId) throw new NotFoundError(`Verification ${requestId} is not of stone ${stoneId}.`);
    return request;
  }
}
