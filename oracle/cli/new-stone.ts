import type { NewStone } from "../actor/description.js";
import type { ReadClient } from "../chain/client.js";
import { readStone } from "../chain/reads/stones.js";
import { caratText } from "../chain/wording.js";
import { caratsOf } from "../evidence/weight.js";
import { visible } from "../text.js";

/** What `register` and `cut` tell of a stone that they have just added. */
export async function summariseStone(client: ReadClient, id: number, { reference: { polytope } }: NewStone) {
  const { label, origin, weightUg, referenceHash, referenceCid, policy } = await readStone(client, id);
  const first = Number(await client.contracts.registry.firstStoneOf(referenceHash));
  const sameReferenceAs = first === id ? null : first;
  const facets = polytope.facets.length;
  const carats = caratsOf(polytope.volume);
  const name = label === "" ? `stone ${id}` : `stone ${id}, "${visible(label)}"`;
  const warning = sameReferenceAs === null ? "" : ` Stone ${first} has the very same reference.`;
  return {
    summary: { id, label, origin, carats, facets, referenceHash, referenceCid, policy, sameReferenceAs },
    text: `${name}: ${caratText(weightUg)}, ${facets} facets.${warning}`,
  };
}
