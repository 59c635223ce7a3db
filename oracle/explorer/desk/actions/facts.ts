import type { ReadClient } from "../../../chain/client.js";
import { readStone } from "../../../chain/reads/stones.js";
import { caratText } from "../../../chain/wording.js";
import { quoted } from "../../../text.js";
import { stoneLink } from "../../links.js";
import type { Entry } from "../../model.js";
import type { Link } from "../model.js";

/** A mistyped number shows here, as another stone's name and weight. */
export async function stoneFact(client: ReadClient, stoneId: number): Promise<Entry> {
  const { label, weightUg } = await readStone(client, stoneId);
  return { name: "Stone", value: `No. ${stoneId}${label && `, ${quoted(label)}`}, ${caratText(weightUg)}` };
}

export function seeStone(stoneId: number): Link {
  return { text: `See stone ${stoneId}`, href: stoneLink(stoneId) };
}
