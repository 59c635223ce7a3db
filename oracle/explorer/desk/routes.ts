import { json as readJson } from "node:stream/consumers";
import * as z from "zod";
import type { ReadClient } from "../../chain/client.js";
import { isLocalChain } from "../../chain/networks.js";
import { readActors } from "../../chain/reads/directory.js";
import { addressSchema } from "../../chain/schemas.js";
import { InputError } from "../../errors.js";
import { devWallet } from "../../settings/dev-accounts.js";
import { visible } from "../../text.js";
import { type Call, json, parsed, RefusalError, type Route } from "../http.js";
import { PacedReads } from "../paced.js";
import { readInbox } from "./inbox.js";
import { type DeskInfo, type Inbox, SESSION_HEADER, SLOTS } from "./model.js";
import { answerSchema, orderSchema } from "./order.js";
import type { Tasks } from "./tasks.js";
import { lengthOf } from "./uploads.js";

const MAX_FORM_BYTES = 1 << 16;
const DEV_ACCOUNTS = ["miner", "cutter", "laboratory", "dealer", "retailer", "auditor", "admin"];

const fileSchema = z.object({ slot: z.enum(SLOTS), name: z.string() });
const inboxSchema = z.object({ account: addressSchema });

export function deskRoutes(client: ReadClient | undefined, tasks: Tasks): Route[] {
  const inboxes = new PacedReads<Inbox>();
  async function inbox({ query }: Call): Promise<Inbox> {
    if (!client) throw new InputError("This desk has no chain.");
    const { account } = parsed(inboxSchema, query);
    const head = await client.provider.getBlock("latest");
    return inboxes.get(account, String(head?.hash), () => readInbox(client, account));
  }
  return [
    route("GET", "", () => readInfo(client, tasks)),
    route("GET", "/inbox", inbox),
    route("GET", "/tasks", (call) => tasks.list(sessionOf(call))),
    route("GET", "/tasks/ID", (call) => tasks.view(sessionOf(call), call.parts[0])),
    route("POST", "/tasks", (call) => ({ id: tasks.open(sessionOf(call)) })),
    route("POST", "/tasks/ID/files", (call) => {
      const { slot, name } = parsed(fileSchema, call.query);
      return tasks.upload(sessionOf(call), call.parts[0], slot, name, call.request);
    }),
    route("POST", "/tasks/ID/start", async (call) => {
      const form = await formOf(call);
      return tasks.start(sessionOf(call), call.parts[0], () => parsed(orderSchema, form));
    }),
    route("POST", "/tasks/ID/answer", async (call) =>
      tasks.answer(sessionOf(call), call.parts[0], parsed(answerSchema, await formOf(call))),
    ),
  ];
}

function route(method: "GET" | "POST", pattern: string, answer: (call: Call) => unknown): Route {
  return {
    method: method === "POST" ? method : undefined,
    path: new RegExp(`^/api/desk${pattern.replace("ID", "([0-9a-f-]{36})")}$`),
    answer: async (call) => json((await answer(call)) ?? {}),
  };
}

function sessionOf({ request }: Call): string {
  const session = String(request.headers[SESSION_HEADER]);
  if (/^[0-9a-f-]{36}$/.test(session)) return session;
  throw new RefusalError(403, "The desk answers only to its own page.");
}

async function formOf({ request }: Call): Promise<unknown> {
  if (lengthOf(request) > MAX_FORM_BYTES) throw new RefusalError(413, "The form is too long.");
  return readJson(request).catch(() => Promise.reject(new InputError("The form is not JSON.")));
}

async function readInfo(client: ReadClient | undefined, { limits: { fileBytes } }: Tasks): Promise<DeskInfo> {
  if (!client) return { fileBytes, chainId: null, devAccounts: [], actors: [] };
  const names = isLocalChain(client.deployment) ? DEV_ACCOUNTS : [];
  return {
    fileBytes,
    chainId: client.deployment.chainId,
    devAccounts: names.map((name) => ({ name, address: devWallet(name).address })),
    actors: (await readActors(client)).map(({ name, address }) => ({ name: visible(name), address })),
  };
}
