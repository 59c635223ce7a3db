import { cutStone, sendCut } from "../../actor/cut-stone.js";
import { MisfitError } from "../../actor/place-children.js";
import { readDescent } from "../../chain/reads/lineage.js";
import { readStone } from "../../chain/reads/stones.js";
import { caratText } from "../../chain/wording.js";
import { placementOf } from "../../containment/refutation.js";
import { weightUgOf } from "../../evidence/reference.js";
import { identityPose } from "../../geometry/pose.js";
import type { Mesh } from "../../geometry/types.js";
import type { RefutedPlacement } from "../../service/refute-cut.js";
import { perturb } from "../../simulation/alter.js";
import { marquise, roundBrilliant } from "../../simulation/cuts.js";
import { sawn } from "../../simulation/saw.js";
import { CUTTING_ERROR } from "./honest-scenes.js";
import { FIRMS } from "./stage.js";
import { type DemoRough, type DemoStone, newStone, type Story } from "./story.js";

const KERF_MM = 0.1;
const UNMOVED = {
  rotation: [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ],
  translation: [0, 0, 0],
};
/** Lighter than half of the rough, and longer than all of it. */
const FOREIGN_MARQUISE = { lengthMm: 20, widthMm: 5 };

/** Returns the two halves. */
export async function sawing(story: Story, rough: DemoRough): Promise<DemoStone[]> {
  const { narrator, stage } = story;
  narrator.scene(
    "Sawing",
    "Cutting retires a stone and registers what was cut from it, so a polished stone leads back to its mine. Each cut " +
      "commits to where its children lay inside the parent's true surface.",
  );
  const halfOf = (side: number): Mesh => sawn(rough.surface, [0, 0, side], -KERF_MM / 2);
  const halves = [newStone(halfOf(1), "Sawn 114 A"), newStone(halfOf(-1), "Sawn 114 B")];
  // The halves are modelled where they lay, so the plan moves neither.
  const plan = { children: halves.map(() => UNMOVED), parentCentre: rough.centreMm ?? [0, 0, 0] };
  const { childIds, lineage } = await cutStone(stage.cast.cutter, { stoneId: rough.id, children: halves, plan });
  const weights = halves.map(({ reference }) => caratText(weightUgOf(reference))).join(" and ");
  narrator.step(
    `The cutters saw the rough in two, and give their plan. The halves weigh ${weights}, and are stones ${childIds.join(" and ")}.`,
    "proven",
    lineage,
  );
  return halves.map((half, at) => ({ ...half, id: childIds[at] }));
}

export async function polishing({ narrator, stage, random }: Story, half: DemoStone): Promise<DemoStone> {
  const { cutter } = stage.cast;
  narrator.scene("Polishing", "One half becomes a brilliant. With no plan given, a search finds where it lay.");
  const declared = newStone(perturb(roundBrilliant(), random, CUTTING_ERROR), "Brilliant 114 A");
  const weightUg = weightUgOf(declared.reference);
  const tooMany = Math.floor(weightUgOf(half.reference) / weightUg) + 1;
  await narrator.refused(
    `The cutters declare ${tooMany} brilliants of ${caratText(weightUg)}, which is more than the half weighed.`,
    "ChildrenTooHeavy",
    cutStone(cutter, { stoneId: half.id, children: Array(tooMany).fill(declared) }),
  );
  const { childIds, lineage, explanation } = await cutStone(cutter, { stoneId: half.id, children: [declared] });
  const text = `They declare the one that they did cut. It is stone ${childIds[0]}.`;
  narrator.step(text, "proven", lineage, ...explanation.slice(1, 3));
  return { ...declared, id: childIds[0] };
}

export async function laundering({ narrator, stage }: Story, half: DemoStone): Promise<void> {
  const { cutter } = stage.cast;
  narrator.scene(
    "Laundering",
    `Someone at the cutters has a marquise from elsewhere, and wants it to come from ${FIRMS.miner.name}. It weighs ` +
      "less than the other half, so weights alone would let it through.",
  );
  const foreign = newStone(marquise(FOREIGN_MARQUISE), "Marquise 114 B");
  const cutting = { stoneId: half.id, children: [foreign] };
  const tried = await cutStone(cutter, { ...cutting, names: ["the marquise"] }).catch((error) =>
    error instanceof MisfitError ? error : Promise.reject(error),
  );
  const result = tried instanceof MisfitError ? tried.outcome : "cut";
  narrator.step("They declare it as cut from that half.", "rejected", result, ...tried.explanation.slice(1, 2));

  const placements = [placementOf(half.reference, foreign.reference, identityPose(3))];
  const [id] = (await sendCut(cutter, { ...cutting, placements })).childIds;
  const { origin } = await readStone(cutter, id);
  narrator.step(
    `They go round the check, and send the contract a made-up placement. Stone ${id} now claims that origin.`,
    "laundered",
    origin === FIRMS.miner.name ? "laundered" : "no origin",
  );
  const { cause } = await stage.watch<RefutedPlacement>((onPlacementRefuted) => ({ onPlacementRefuted }));
  const { lineage, originLost } = await readDescent(cutter, { id, parentId: half.id });
  narrator.step(
    "A watcher checks the placement, and shows the contract one point. The marquise loses its origin for good.",
    "refuted",
    originLost ? String(lineage) : "kept",
    cause,
  );
}
