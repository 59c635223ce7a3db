import * as z from "zod";
import { InputError } from "../errors.js";
import { loadBytes } from "../formats/disk.js";
import { narrowed } from "../formats/encoding.js";
import { aboutFile } from "../formats/faults.js";
import { quaternionOfRotation, rotationOfQuaternion } from "../geometry/pose.js";
import type { Pose } from "../geometry/types.js";
import { cross, dot, largestMagnitude, subtract } from "../geometry/vector.js";

/** A rotation that is written to three decimals passes, and is then made exact. */
const ROTATION_TOLERANCE = 3e-3;
const FURTHEST_MM = 1e9;

const vectorSchema = z.array(z.number().min(-FURTHEST_MM).max(FURTHEST_MM)).length(3, "expected three numbers");
const poseSchema = z.object({
  rotation: z.array(vectorSchema).length(3, "expected three rows"),
  translation: vectorSchema,
});
const planSchema = z.object({ children: z.array(poseSchema), parentCentre: vectorSchema.optional() });

/** `rotation·p + translation` puts a point of a child into the parent's own coordinates, in millimetres. */
export type PlannedPose = z.infer<typeof poseSchema>;

/** A cutter's plan, as `contains --json` prints one. `parentCentre` is the centroid of the parent's hull. */
export type Plan = z.infer<typeof planSchema>;

export function readPlan(path: string): Promise<Plan> {
  return aboutFile(path, () => parsePlan(jsonOf(narrowed(loadBytes(path)).toString("utf8"))));
}

export function parsePlan(json: unknown): Plan {
  const parsed = planSchema.safeParse(json);
  if (!parsed.success) {
    const [{ path, message }] = parsed.error.issues;
    throw new InputError(
      `the plan is faulty${path.length > 0 ? ` at ${path.join(".")}` : ""}: ${message}. ` +
        'Write it as {"children": [{"rotation": [three rows], "translation": [x, y, z]}]}.',
    );
  }
  parsed.data.children.forEach(checkRotation);
  return parsed.data;
}

export function poseOfPlanned({ rotation, translation }: PlannedPose): Pose {
  return { rotation: exactRotation(rotation), translation: Float64Array.from(translation) };
}

function jsonOf(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new InputError("it is not valid JSON, so it is no plan. `contains --json` prints one to go by.");
  }
}

function checkRotation({ rotation }: PlannedPose, child: number): void {
  if (largestMagnitude(subtract(exactRotation(rotation), rotation.flat())) <= ROTATION_TOLERANCE) return;
  const fault = dot(rotation[0], cross(rotation[1], rotation[2])) < 0 ? "mirrors" : "stretches";
  throw new InputError(`the rotation of child ${child + 1} ${fault} the stone. A plan may only turn and move it.`);
}

function exactRotation(rows: readonly number[][]): Float64Array {
  return rotationOfQuaternion(quaternionOfRotation(rows.flat()));
}
