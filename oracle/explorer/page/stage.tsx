import type { RefObject } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Scene } from "../model.js";
import { canvasPainter } from "./canvas-painter.js";
import { Legend } from "./legend.js";
import { afterKey, cameraOf, FIRST_ORBIT, moved, type Orbit } from "./orbit.js";
import type { Layer, Painter } from "./painter.js";
import { Pins } from "./pins.js";
import { webglPainter } from "./webgl-painter.js";

const RADIANS_PER_PIXEL = 0.008;
const LAYERS: readonly (readonly [Layer, string])[] = [
  ["points", "Scan points"],
  ["facets", "Facets"],
];
const VIEWPOINTS: readonly (readonly [string, Orbit])[] = [
  ["Top", { turn: 0, rise: Math.PI / 2, zoom: 1 }],
  ["Side", { turn: 0, rise: 0, zoom: 1 }],
  ["Below", { turn: 0, rise: -Math.PI / 2, zoom: 1 }],
];

/** The stone in three dimensions. Give it a new `key` with a new scene: a canvas keeps its first context. */
export function Stage({ scene }: { scene: Scene }) {
  const [orbit, setOrbit] = useState(FIRST_ORBIT);
  const [layer, setLayer] = useState<Layer>("points");
  return (
    <figure class="stage">
      <div class="stage-bar">
        <fieldset aria-label="Colour by">
          {scene.scan &&
            LAYERS.map(([value, name]) => (
              <button type="button" key={value} aria-pressed={layer === value} onClick={() => setLayer(value)}>
                {name}
              </button>
            ))}
        </fieldset>
        <fieldset aria-label="Look from">
          {VIEWPOINTS.map(([name, viewpoint]) => (
            <button type="button" key={name} aria-pressed={orbit === viewpoint} onClick={() => setOrbit(viewpoint)}>
              {name}
            </button>
          ))}
        </fieldset>
      </div>
      <Viewport scene={scene} layer={layer} orbit={orbit} setOrbit={setOrbit} />
      <figcaption>
        {scene.scan && <Legend rangeUm={layer === "points" ? scene.scan.rangeUm : scene.facetRangeUm} />}
        <p class="hint">Drag to turn the stone, or use the arrow keys, + and −</p>
      </figcaption>
    </figure>
  );
}

interface ViewportProps {
  scene: Scene;
  layer: Layer;
  orbit: Orbit;
  setOrbit(change: Orbit | ((before: Orbit) => Orbit)): void;
}

function Viewport({ scene, layer, orbit, setOrbit }: ViewportProps) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const pointer = useRef<PointerEvent | null>(null);
  const camera = cameraOf(orbit, scene.radiusMm, ...useSize(canvas));
  const painter = usePainter(canvas, scene);
  useLayoutEffect(() => painter.current?.paint(camera, layer));

  function onPointerDown(event: PointerEvent) {
    canvas.current?.setPointerCapture(event.pointerId);
    pointer.current = event;
  }
  function onPointerMove(event: PointerEvent) {
    const last = pointer.current;
    if (last?.pointerId !== event.pointerId || !canvas.current?.hasPointerCapture(event.pointerId)) return;
    pointer.current = event;
    const [right, down] = [event.clientX - last.clientX, event.clientY - last.clientY];
    setOrbit((before) => moved(before, right * RADIANS_PER_PIXEL, down * RADIANS_PER_PIXEL));
  }
  function onKeyDown(event: KeyboardEvent) {
    const next = event.ctrlKey || event.metaKey || event.altKey ? null : afterKey(orbit, event.key);
    if (!next) return;
    event.preventDefault();
    setOrbit(next);
  }

  return (
    <div class="viewport">
      <canvas
        ref={canvas}
        tabIndex={0}
        aria-label={`${scene.scan ? "The scan on the registered stone" : "The registered stone"}. Arrow keys turn it.`}
        onPointerDown={onPointerDown}
        onPointerMove={onPointerMove}
        onKeyDown={onKeyDown}
      />
      {layer === "points" && <Pins scene={scene} camera={camera} />}
    </div>
  );
}

function useSize(element: RefObject<HTMLElement | null>): readonly [number, number] {
  const [size, setSize] = useState<readonly [number, number]>([1, 1]);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => {
      setSize([Math.max(1, contentRect.width), Math.max(1, contentRect.height)]);
    });
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, [element]);
  return size;
}

function usePainter(canvas: RefObject<HTMLCanvasElement | null>, scene: Scene): RefObject<Painter | null> {
  const painter = useRef<Painter | null>(null);
  useLayoutEffect(() => {
    if (!canvas.current) return;
    // The picture is painted only when it changes, so it must outlast the frame to be printed or saved.
    const context = canvas.current.getContext("webgl2", { antialias: true, preserveDrawingBuffer: true });
    const made = context ? webglPainter(canvas.current, context, scene) : canvasPainter(canvas.current, scene);
    painter.current = made;
    return () => made.dispose();
  }, [canvas, scene]);
  return painter;
}
