import type { StoneRecord } from "../audit/history/records.js";
import { counted } from "../text.js";
import type { CutView } from "./model.js";

const MEANINGS = {
  proven:
    "Its cutter has committed to where it lay inside that stone, and one point would refute a false placement. A fit " +
    "shows that it could have come from there. The lower the yield, the less that says.",
  declared: "Only the weights were checked on the chain. Nothing on record shows that it fits inside that stone.",
  refuted: "The cut was shown to be false, so this stone and all that is cut from it have lost their origin.",
};

/** The cut that a stone came from, and the one that ended it. */
export function cutViewsOf(stone: StoneRecord, parent?: StoneRecord): CutView[] {
  const made = {
    parent: stone.id,
    lineage: null,
    title: `Cut into ${counted(stone.children.length, "stone")}`,
    text: "",
  };
  return [...(parent ? sourceOf(stone, parent) : []), ...(stone.children.length > 0 ? [made] : [])];
}

function sourceOf({ lineage, reenrolled, carats }: StoneRecord, parent: StoneRecord): CutView[] {
  if (lineage === null) return [];
  const title = `${reenrolled ? "Enrolled again" : "Cut"} from stone no. ${parent.id}`;
  const share = `It has ${((100 * carats) / parent.carats).toFixed(1)}% of that stone's weight.`;
  return [{ parent: parent.id, lineage, title, text: `${share} ${MEANINGS[lineage]}` }];
}
