import {
  BufferGeometry,
  Float32BufferAttribute,
  Group,
  LineSegments,
  Mesh,
  OrthographicCamera,
  Points,
  ShaderMaterial,
  WebGLRenderer,
} from "three";
import type { Scene, SceneScan, Vector } from "../model.js";
import { vectorAt } from "../upright.js";
import { deviationColour, type Rgb } from "./colour.js";
import type { Camera } from "./orbit.js";
import { dotPixels, EDGE_COLOUR, EDGE_OPACITY, fillOf, type Layer, LIGHT, type Painter, SHADE } from "./painter.js";

// Points lie micrometres above and below their facet, which a depth test would half hide.
// Whatever faces away from the eye is moved out of the clip volume instead.
const VERTEX_SHADER = `
  uniform float size;
  attribute vec3 tint;
  varying vec3 colour;
  void main() {
    vec3 facing = normalMatrix * normal;
    colour = tint / 255.0 * (1.0 - ${SHADE} * (1.0 - max(0.0, dot(facing, vec3(${LIGHT.join(", ")})))));
    gl_PointSize = size;
    bool inSight = facing.z > 0.0;
    gl_Position = inSight ? projectionMatrix * modelViewMatrix * vec4(position, 1.0) : vec4(2.0, 2.0, 2.0, 1.0);
  }`;

const FRAGMENT_SHADER = `
  uniform float opacity;
  varying vec3 colour;
  void main() {
    #ifdef ROUND
      if (length(gl_PointCoord - 0.5) > 0.5) discard;
    #endif
    gl_FragColor = vec4(colour, opacity);
  }`;

interface Vertex {
  readonly position: Vector;
  readonly normal: Vector;
  readonly tint: Rgb;
}

export function webglPainter(canvas: HTMLCanvasElement, context: WebGL2RenderingContext, scene: Scene): Painter {
  const renderer = new WebGLRenderer({ canvas, context, alpha: true });
  const solids = {
    points: geometryOf(facetVertices(scene, "points")),
    facets: geometryOf(facetVertices(scene, "facets")),
  };
  const facets = new Mesh(solids.points, material(1, false));
  const points = new Points(geometryOf(scene.scan ? pointVertices(scene, scene.scan) : []), material(1, true));
  const edges = new LineSegments(geometryOf(edgeVertices(scene)), material(EDGE_OPACITY, false));
  const parts = [facets, points, edges];
  for (const [order, part] of parts.entries()) {
    part.renderOrder = order;
    part.frustumCulled = false;
  }
  const stone = new Group().add(...parts);
  return {
    paint(camera, layer) {
      facets.geometry = solids[layer];
      points.visible = layer === "points";
      points.material.uniforms.size.value = dotPixels(scene, camera) * devicePixelRatio;
      renderer.setDrawingBufferSize(camera.width, camera.height, devicePixelRatio);
      renderer.render(stone, eyeOf(camera, scene.radiusMm));
    },
    dispose() {
      renderer.dispose();
      // A browser allows few contexts, and frees an abandoned one late.
      renderer.forceContextLoss();
    },
  };
}

function eyeOf({ frame, width, height, pixelsPerMm }: Camera, radiusMm: number): OrthographicCamera {
  const [halfWidth, halfHeight] = [width / 2 / pixelsPerMm, height / 2 / pixelsPerMm];
  const eye = new OrthographicCamera(-halfWidth, halfWidth, halfHeight, -halfHeight, -4 * radiusMm, 4 * radiusMm);
  eye.up.set(frame[1][0], frame[1][1], frame[1][2]);
  eye.lookAt(-frame[2][0], -frame[2][1], -frame[2][2]);
  return eye;
}

function material(opacity: number, round: boolean): ShaderMaterial {
  return new ShaderMaterial({
    vertexShader: VERTEX_SHADER,
    fragmentShader: FRAGMENT_SHADER,
    uniforms: { size: { value: 1 }, opacity: { value: opacity } },
    defines: round ? { ROUND: 1 } : {},
    depthTest: false,
    transparent: true,
  });
}

function geometryOf(vertices: readonly Vertex[]): BufferGeometry {
  const geometry = new BufferGeometry();
  for (const name of ["position", "normal", "tint"] as const) {
    const values = vertices.flatMap((vertex) => vertex[name]);
    geometry.setAttribute(name, new Float32BufferAttribute(values, 3));
  }
  return geometry;
}

function facetVertices(scene: Scene, layer: Layer): Vertex[] {
  return scene.facets.flatMap((facet) => {
    const { corners, normal } = facet;
    const tint = fillOf(scene, facet, layer);
    const fan = corners.slice(2).flatMap((corner, index) => [corners[0], corners[index + 1], corner]);
    return fan.map((position) => ({ position, normal, tint }));
  });
}

function edgeVertices(scene: Scene): Vertex[] {
  return scene.facets.flatMap(({ corners, normal }) => {
    const ends = corners.flatMap((corner, index) => [corner, corners[(index + 1) % corners.length]]);
    return ends.map((position) => ({ position, normal, tint: EDGE_COLOUR }));
  });
}

function pointVertices(scene: Scene, scan: SceneScan): Vertex[] {
  return scan.facets.map((facet, point) => ({
    position: vectorAt(scan.positions, point),
    normal: scene.facets[facet].normal,
    tint: deviationColour(scan.deviationsUm[point], scan.rangeUm),
  }));
}
