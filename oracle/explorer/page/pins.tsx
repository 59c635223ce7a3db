import { capitalised } from "../../text.js";
import type { Scene } from "../model.js";
import { signedUm } from "./format.js";
import { type Camera, facesEye, toPixels } from "./orbit.js";

/** The two points that set the radii. The higher one is labelled above and the other below, so they never collide. */
export function Pins({ scene, camera }: { scene: Scene; camera: Camera }) {
  const { scan } = scene;
  if (!scan?.isWhole) return null;
  const pins = (["outermost", "innermost"] as const).map((name) => {
    const { position, facet, deviationUm } = scan[name];
    const [x, y] = toPixels(camera, position);
    return { name, x, y, deviationUm, behind: !facesEye(camera, scene.facets[facet].normal) };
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
