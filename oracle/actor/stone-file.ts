import { canonicalReference } from "../evidence/reference.js";
import { aboutFile } from "../formats/faults.js";
import type { ReadOptions } from "../formats/read.js";
import { loadReference } from "../loading/load-reference.js";
import { type PolicyOptions, policyFor, policyOptionsSchema } from "../verdict/policy-rule.js";
import type { NewStone } from "./description.js";

interface LoadStoneOptions {
  readonly read?: ReadOptions;
  readonly policy?: PolicyOptions;
}

/** The reference and the policy of the stone in a file: a mesh, a design, planes, or a point cloud to enrol. */
export async function loadStone(path: string, { read, policy }: LoadStoneOptions = {}): Promise<NewStone> {
  const noiseMm = policy?.noiseMm ?? policyOptionsSchema.parse({}).noiseMm;
  const { polytope, dentMm, dentRmsMm, surface } = await loadReference(path, { ...read, noiseMm });
  return aboutFile(path, () => {
    const reference = canonicalReference(polytope, surface);
    return {
      reference,
      policy: policyFor(reference.polytope, { ...policy, dentMm, dentRmsMm }),
      centreMm: polytope.centroid,
    };
  });
}
