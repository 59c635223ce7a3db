import type { ReadClient } from "../chain/client.js";
import { type ChainName, isLocalChain } from "../chain/networks.js";
import { textOf } from "../chain/reads/decode.js";
import { readActors } from "../chain/reads/directory.js";
import { addressSchema } from "../chain/schemas.js";
import { InputError } from "../errors.js";
import { excerpt, visible } from "../text.js";
import { findDevAccount } from "./dev-accounts.js";

/** An address, or on a local chain the name of a dev account. */
export function parseAccount(text: string, chain: ChainName): string {
  const address = addressSchema.safeParse(text).data ?? devAddress(text, chain);
  if (address !== undefined) return address;
  throw new InputError(`${excerpt(text)} is not an address: expected 0x and 40 hex digits with a valid checksum.`);
}

/** As `parseAccount`, or the name of an actor. */
export async function resolveActor(client: ReadClient, text: string): Promise<string> {
  if (/^0x/i.test(text)) return parseAccount(text, client.deployment);
  const namesakes = (await readActors(client)).filter(({ name }) => name.toLowerCase() === text.toLowerCase());
  if (namesakes.length > 1) {
    const addresses = namesakes.map(({ address }) => address).join(", ");
    throw new InputError(`Several actors are named ${excerpt(text)}. Give one of their addresses: ${addresses}.`);
  }
  const address = namesakes[0]?.address ?? devAddress(text, client.deployment);
  if (address !== undefined) return address;
  throw new InputError(`No actor is named ${excerpt(text)}. Give an address, or a name from "facetproof actor list".`);
}

/** An address with its actor's name, fit for a terminal. */
export async function accountText({ contracts }: ReadClient, address: string): Promise<string> {
  const name = textOf(await contracts.directory.actorOf(address), "name");
  return name === "" ? address : `${visible(name)} (${address})`;
}

function devAddress(name: string, chain: ChainName): string | undefined {
  return isLocalChain(chain) ? findDevAccount(name)?.address : undefined;
}
