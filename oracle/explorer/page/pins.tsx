import { capitalised } from "../../text.js";
import type { Scene, Vector } from "../model.js";
import { turn } from "../upright.js";
import { signedUm } from "./format.js";
import { type Camera, facesEye, toPixels } from "./orbit.js";

/** In the stone's radii: a point lies no further than this under the triangle that is drawn for it. */
const OWN_DEPTH = 0.08;

/** The two points that set the radii. The higher one is labelled above and the other below, so they never collide. */
export function Pins({ scene, camera }: { scene: Scene; camera: Camera }) {
  const { scan } = scene;
  if (!scan?.isWhole) return null;
  const pins = (["outermost", "innermost"] as const).map((name) => {
    const { position, facet, deviationUm } = scan[name];
    const [x, y] = toPixels(camera, position);
    return {
      name,
      x,
      y,
      deviationUm,
      behind: !facesEye(camera, scene.facets[facet].normal) || isCovered(scene, camera, position),
    };
  });
  pins.sort((a, b) => a.y - b.y);
  return (
    <>
      {pins.map(({ name, x, y, deviationUm, behind }, place) => {
        const label = `${place === 0 ? "above" : "below"} ${x > camera.width / 2 ? "leftwards" : "rightwards"}`;
        return (
          <div
            key={name}
            class={`pin ${name} ${label} ${behind ? "behind" : ""}`}
            style={{ left: `${x}px`, top: `${y}px` }}
          >
            <span>
              {capitalised(name)} {signedUm(deviationUm)}
              {behind && ", far side"}
            </span>
          </div>
        );
      })}
    </>
  );
}

/** Whether another part of a hollow stone lies between a place and the eye. */
function isCovered({ isHollow, facets, radiusMm }: Scene, { frame }: Camera, place: Vector): boolean {
  if (!isHollow) return false;
  const [x, y, z] = turn(frame, place);
  return facets.some(({ corners }) => {
    const seen = corners.map((corner) => turn(frame, corner));
    return seen.every(([fromX, fromY, fromZ], at) => {
      const [toX, toY] = seen[(at + 1) % seen.length];
      return fromZ > z + OWN_DEPTH * radiusMm && (toX - fromX) * (y - fromY) >= (toY - fromY) * (x - fromX);
    });
  });
}
