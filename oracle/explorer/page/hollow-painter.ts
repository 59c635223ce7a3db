import { dot, mean } from "../../geometry/vector.js";
import type { Scene } from "../model.js";
import { turn, vectorAt } from "../upright.js";
import { css, deviationColour, type Rgb } from "./colour.js";
import { type Camera, facesEye, toPixels } from "./orbit.js";
import { dotPixels, fillOf, LIGHT, type Painter } from "./painter.js";

/** With no edges drawn, shade alone shows the hollows, so it is deeper than on a cut stone. */
const SHADE = 0.55;
/** In the stone's radii. Points are drawn this much nearer than their triangle, so that its neighbours do not cover them. */
const LIFT = 0.06;

/** One part of a hollow stone can hide another that faces the eye too, so everything is painted from back to front. */
export function hollowPainter(canvas: HTMLCanvasElement, scene: Scene): Painter {
  const pen = canvas.getContext("2d");
  const { scan, facets } = scene;
  const middles = facets.map(({ corners }) => mean(corners));
  const pointsOn = facets.map((): number[] => []);
  for (const [point, facet] of scan?.facets.entries() ?? []) pointsOn[facet].push(point);
  return {
    paint(camera) {
      if (!pen) return;
      canvas.width = camera.width * devicePixelRatio;
      canvas.height = camera.height * devicePixelRatio;
      pen.scale(devicePixelRatio, devicePixelRatio);
      pen.lineJoin = "round";
      const size = 0.9 * dotPixels(scene, camera);
      const strokes = [...facets.keys()]
        .filter((facet) => facesEye(camera, facets[facet].normal))
        .flatMap((facet) => {
          const depth = dot(camera.frame[2], middles[facet]);
          return [
            { facet, isPoints: false, depth },
            { facet, isPoints: true, depth: depth + LIFT * scene.radiusMm },
          ];
        });
      for (const { facet, isPoints } of strokes.sort((a, b) => a.depth - b.depth)) {
        const shaded = shadeOf(camera, facets[facet].normal);
        if (!isPoints) {
          pen.fillStyle = pen.strokeStyle = shaded(fillOf(scene, facets[facet], "points"));
          pen.beginPath();
          for (const corner of facets[facet].corners) pen.lineTo(...toPixels(camera, corner));
          pen.closePath();
          pen.fill();
          // The stroke closes the seams that smoothing leaves between triangles.
          pen.stroke();
        } else if (scan) {
          for (const point of pointsOn[facet]) {
            const [x, y] = toPixels(camera, vectorAt(scan.positions, point));
            pen.fillStyle = shaded(deviationColour(scan.deviationsUm[point], scan.rangeUm));
            pen.fillRect(x - size / 2, y - size / 2, size, size);
          }
        }
      }
    },
    dispose() {},
  };
}

function shadeOf(camera: Camera, normal: readonly number[]): (colour: Rgb) => string {
  const light = 1 - SHADE * (1 - Math.max(0, dot(turn(camera.frame, normal), LIGHT)));
  return ([red, green, blue]) => css([Math.round(light * red), Math.round(light * green), Math.round(light * blue)]);
}
