import type { NewStone } from "../actor/description.js";
import type { ReadClient } from "../chain/client.js";
import { readStone } from "../chain/reads/stones.js";
import { caratText } from "../chain/wording.js";
import { referenceHash, volumeOf, weightUgOf } from "../evidence/reference.js";
import { caratsOf } from "../evidence/weight.js";
import { visible } from "../text.js";

/** What `register` and `cut` tell of a stone that they have just added. */
export async function summariseStone(client: ReadClient, id: number, { reference }: NewStone) {
  const { label, origin, referenceCid, policy } = await readStone(client, id);
  const { summary, text } = await previewStone(client, { reference, policy, label, origin }, `stone ${id}`, id);
  return { summary: { id, ...summary, referenceCid }, text };
}

/** What they tell of one that is yet to be added. `name` must be safe to show. */
export async function previewStone(
  client: ReadClient,
  { reference, policy, label = "", origin }: NewStone & { readonly origin: string },
  name: string,
  id = 0,
) {
  const hash = referenceHash(reference);
  const first = Number(await client.contracts.registry.firstStoneOf(hash));
  const sameReferenceAs = first === id ? null : first;
  const facets = reference.polytope.facets.length;
  const carats = caratsOf(volumeOf(reference));
  const shape = reference.surface ? `hollow, in a hull of ${facets} facets` : `${facets} facets`;
  const warning = sameReferenceAs === null ? "" : ` Stone ${first} has the very same reference.`;
  return {
    summary: { label, origin, carats, facets, referenceHash: hash, policy, sameReferenceAs },
    text: `${name}${label && `, "${visible(label)}"`}: ${caratText(weightUgOf(reference))}, ${shape}.${warning}`,
  };
}
