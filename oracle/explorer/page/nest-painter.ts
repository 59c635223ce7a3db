import { cross, dot, subtract, unit } from "../../geometry/vector.js";
import type { Nest, NestSolid, Vector } from "../model.js";
import { turn, vectorAt } from "../upright.js";
import { css, type Rgb } from "./colour.js";
import { type Camera, toPixels } from "./orbit.js";
import { EDGE_COLOUR, LIGHT, type Painter } from "./painter.js";

const GLASS: Rgb = [150, 178, 224];
/** Faces of one brightness are filled as one path, which is quick and leaves no seam between them. */
const GLASS_STEPS = 40;
const FAULTY: Rgb = [240, 122, 60];
const COLOURS: readonly Rgb[] = [
  [244, 247, 253],
  [244, 214, 134],
  [140, 216, 196],
  [196, 172, 240],
  [140, 190, 250],
];

interface Face {
  readonly corners: readonly Vector[];
  readonly normal: Vector;
}

export function colourOfChild({ children }: Nest, child: number): Rgb {
  return children[child].isFaulty ? FAULTY : COLOURS[child % COLOURS.length];
}

/** Solid children, far to near, between the back and the front of a parent of glass. */
export function nestPainter(canvas: HTMLCanvasElement, nest: Nest): Painter {
  const pen = canvas.getContext("2d");
  const glass = facesOf(nest.parent);
  const stones = nest.children.flatMap((child, index) =>
    facesOf(child).map((face) => ({ ...face, colour: colourOfChild(nest, index), isFaceted: child.isFaceted })),
  );
  return {
    paint(camera) {
      if (!pen) return;
      canvas.width = camera.width * devicePixelRatio;
      canvas.height = camera.height * devicePixelRatio;
      pen.scale(devicePixelRatio, devicePixelRatio);
      pen.lineJoin = "round";
      paintGlass(pen, camera, glass, -1);
      paintStones(pen, camera, stones);
      paintGlass(pen, camera, glass, 1);
    },
    dispose() {},
  };
}

function facesOf({ vertices, faces }: NestSolid): Face[] {
  return faces.flatMap((face) => {
    const corners = face.map((corner) => vectorAt(vertices, corner));
    const fan = corners
      .slice(2)
      .map((last, at) => cross(subtract(corners[at + 1], corners[0]), subtract(last, corners[0])));
    const normal = unit([0, 1, 2].map((axis) => fan.reduce((sum, part) => sum + part[axis], 0)));
    return normal.some(Number.isNaN) ? [] : [{ corners, normal }];
  });
}

function trace(path: Path2D, camera: Camera, [first, ...others]: readonly Vector[]): Path2D {
  path.moveTo(...toPixels(camera, first));
  for (const corner of [...others, first]) path.lineTo(...toPixels(camera, corner));
  return path;
}

/** The faces that look toward the eye with `side` 1, and away with -1. Glass is brightest at its rim. */
function paintGlass(pen: CanvasRenderingContext2D, camera: Camera, faces: readonly Face[], side: number): void {
  const paths = Array.from({ length: GLASS_STEPS + 1 }, () => new Path2D());
  for (const { corners, normal } of faces) {
    const seen = turn(camera.frame, normal).map((part) => side * part);
    if (seen[2] <= 0) continue;
    const brightness = 0.6 * (1 - seen[2]) ** 2 + 0.4 * Math.max(0, dot(seen, LIGHT)) ** 4;
    trace(paths[Math.round(GLASS_STEPS * brightness)], camera, corners);
  }
  pen.fillStyle = css(GLASS);
  for (const [step, path] of paths.entries()) {
    pen.globalAlpha = (side > 0 ? 1 : 0.4) * (0.1 + (0.6 * step) / GLASS_STEPS);
    pen.fill(path);
  }
}

function paintStones(
  pen: CanvasRenderingContext2D,
  camera: Camera,
  faces: readonly (Face & { colour: Rgb; isFaceted: boolean })[],
): void {
  const [, , toEye] = camera.frame;
  const inSight = faces
    .filter(({ normal }) => dot(normal, toEye) > 0)
    .map((face) => ({ face, depth: face.corners.reduce((sum, at) => sum + dot(at, toEye), 0) / face.corners.length }))
    .sort((a, b) => a.depth - b.depth);
  pen.globalAlpha = 1;
  for (const { face } of inSight) {
    const light = 0.5 + 0.5 * Math.max(0, dot(turn(camera.frame, face.normal), LIGHT));
    const [red, green, blue] = face.colour.map((part) => Math.round(light * part));
    const outline = trace(new Path2D(), camera, face.corners);
    pen.fillStyle = css([red, green, blue]);
    pen.strokeStyle = face.isFaceted ? css(EDGE_COLOUR) : pen.fillStyle;
    pen.lineWidth = face.isFaceted ? 0.4 : 0.8;
    pen.fill(outline);
    pen.stroke(outline);
  }
}
