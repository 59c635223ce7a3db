import { useCallback, useState } from "preact/hooks";
import type { Scene } from "../model.js";
import { canvasPainter } from "./canvas-painter.js";
import { hollowPainter } from "./hollow-painter.js";
import { Legend } from "./legend.js";
import { FIRST_ORBIT } from "./orbit.js";
import type { Layer, Painter } from "./painter.js";
import { Pins } from "./pins.js";
import { TURNING_HINT, Viewpoints, Viewport } from "./viewport.js";
import { webglPainter } from "./webgl-painter.js";

const LAYERS: readonly (readonly [Layer, string])[] = [
  ["points", "Scan points"],
  ["facets", "Facets"],
];

/** The stone in three dimensions. Give it a new `key` with a new scene: a canvas keeps its first context. */
export function Stage({ scene }: { scene: Scene }) {
  const [orbit, setOrbit] = useState(FIRST_ORBIT);
  const [layer, setLayer] = useState<Layer>("points");
  const painterOf = useCallback((canvas: HTMLCanvasElement) => painterFor(canvas, scene), [scene]);
  return (
    <figure class="stage">
      <div class="stage-bar">
        <fieldset aria-label="Colour by">
          {scene.scan &&
            !scene.isHollow &&
            LAYERS.map(([value, name]) => (
              <button type="button" key={value} aria-pressed={layer === value} onClick={() => setLayer(value)}>
                {name}
              </button>
            ))}
        </fieldset>
        <Viewpoints orbit={orbit} setOrbit={setOrbit} />
      </div>
      <Viewport
        subject={scene.scan ? "The scan on the registered stone" : "The registered stone"}
        radiusMm={scene.radiusMm}
        painterOf={painterOf}
        overlay={(camera) => layer === "points" && <Pins scene={scene} camera={camera} />}
        layer={layer}
        orbit={orbit}
        setOrbit={setOrbit}
      />
      <figcaption>
        {scene.scan && <Legend rangeUm={layer === "points" ? scene.scan.rangeUm : scene.facetRangeUm} />}
        <p class="hint">{TURNING_HINT}</p>
      </figcaption>
    </figure>
  );
}

function painterFor(canvas: HTMLCanvasElement, scene: Scene): Painter {
  if (scene.isHollow) return hollowPainter(canvas, scene);
  // The picture is painted only when it changes, so it must outlast the frame to be printed or saved.
  const context = canvas.getContext("webgl2", { antialias: true, preserveDrawingBuffer: true });
  return context ? webglPainter(canvas, context, scene) : canvasPainter(canvas, scene);
}
