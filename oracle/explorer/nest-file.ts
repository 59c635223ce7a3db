import type { Nesting } from "../offline/contains.js";
import { counted } from "../text.js";
import { explainContainment } from "../wording/containment.js";
import { nestScene } from "./nest-scene.js";
import { writePageFile } from "./page-file.js";

/** Writes the answer of `contains`, with the children drawn inside their parent, as a single HTML file. */
export function writeNestFile(
  path: string,
  { parent, children, names, containment }: Nesting,
  title: string,
): Promise<void> {
  const { outcome, poses, fit, obstacle, straying } = containment;
  const faulty =
    outcome === "accepted" ? [] : [obstacle?.child ?? straying ?? fit?.child, obstacle ? undefined : fit?.other];
  const [headline, ...sentences] = explainContainment(containment, names);
  const placed = poses.map((pose, at) => ({
    name: names[at],
    solid: children[at],
    pose,
    isFaulty: faulty.includes(at),
  }));
  return writePageFile(path, {
    title,
    subtitle: `With ${counted(children.length, "stone")} said to come out of it`,
    standing: outcome,
    headline: headline.replace(/^\w+: (.)/, (_, first: string) => first.toUpperCase()),
    sentences,
    nest: nestScene(parent, placed),
  });
}
