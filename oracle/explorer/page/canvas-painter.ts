import { dot } from "../../geometry/vector.js";
import type { Scene, SceneFacet } from "../model.js";
import { turn, vectorAt } from "../upright.js";
import { css, deviationColour } from "./colour.js";
import { type Camera, facesEye, toPixels } from "./orbit.js";
import { dotPixels, EDGE_COLOUR, EDGE_OPACITY, fillOf, type Layer, LIGHT, type Painter, SHADE } from "./painter.js";

/** Draws the same picture as the WebGL painter, for a browser that has none. */
export function canvasPainter(canvas: HTMLCanvasElement, scene: Scene): Painter {
  const pen = canvas.getContext("2d");
  const { scan } = scene;
  const colours = scan?.deviationsUm.map((deviation) => css(deviationColour(deviation, scan.rangeUm))) ?? [];
  return {
    paint(camera, layer) {
      if (!pen) return;
      canvas.width = camera.width * devicePixelRatio;
      canvas.height = camera.height * devicePixelRatio;
      pen.scale(devicePixelRatio, devicePixelRatio);
      paintFacets(pen, camera, scene, layer);
      if (layer === "points") paintPoints(pen, camera, scene, colours);
      paintShadeAndEdges(pen, camera, scene);
    },
    dispose() {},
  };
}

function outlineOf(camera: Camera, facet: SceneFacet): Path2D {
  const outline = new Path2D();
  for (const corner of facet.corners) outline.lineTo(...toPixels(camera, corner));
  outline.closePath();
  return outline;
}

function paintFacets(pen: CanvasRenderingContext2D, camera: Camera, scene: Scene, layer: Layer): void {
  for (const facet of scene.facets.filter(({ normal }) => facesEye(camera, normal))) {
    pen.fillStyle = css(fillOf(scene, facet, layer));
    pen.fill(outlineOf(camera, facet));
  }
}

function paintPoints(pen: CanvasRenderingContext2D, camera: Camera, scene: Scene, colours: readonly string[]): void {
  if (!scene.scan) return;
  const inSight = scene.facets.map(({ normal }) => facesEye(camera, normal));
  const size = 0.9 * dotPixels(scene, camera);
  for (const [point, facet] of scene.scan.facets.entries()) {
    if (!inSight[facet]) continue;
    const [x, y] = toPixels(camera, vectorAt(scene.scan.positions, point));
    pen.fillStyle = colours[point];
    pen.fillRect(x - size / 2, y - size / 2, size, size);
  }
}

function paintShadeAndEdges(pen: CanvasRenderingContext2D, camera: Camera, scene: Scene): void {
  pen.fillStyle = "black";
  pen.strokeStyle = css(EDGE_COLOUR);
  pen.lineWidth = 0.7;
  pen.lineJoin = "round";
  for (const facet of scene.facets.filter(({ normal }) => facesEye(camera, normal))) {
    const outline = outlineOf(camera, facet);
    pen.globalAlpha = SHADE * (1 - Math.max(0, dot(turn(camera.frame, facet.normal), LIGHT)));
    pen.fill(outline);
    pen.globalAlpha = EDGE_OPACITY;
    pen.stroke(outline);
  }
}
