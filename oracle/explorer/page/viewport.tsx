import type { ComponentChildren, RefObject } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { afterKey, type Camera, cameraOf, moved, type Orbit } from "./orbit.js";
import type { Layer, Painter } from "./painter.js";

export const TURNING_HINT = "Drag to turn the stone, or use the arrow keys, + and −";

const RADIANS_PER_PIXEL = 0.008;
const VIEWPOINTS: readonly (readonly [string, Orbit])[] = [
  ["Top", { turn: 0, rise: Math.PI / 2, zoom: 1 }],
  ["Side", { turn: 0, rise: 0, zoom: 1 }],
  ["Below", { turn: 0, rise: -Math.PI / 2, zoom: 1 }],
];

interface OrbitProps {
  orbit: Orbit;
  setOrbit(change: Orbit | ((before: Orbit) => Orbit)): void;
}

interface ViewportProps extends OrbitProps {
  /** What is shown, for a screen reader. */
  subject: string;
  radiusMm: number;
  /** A new function makes a new painter. */
  painterOf(canvas: HTMLCanvasElement): Painter;
  layer?: Layer;
  overlay?(camera: Camera): ComponentChildren;
}

export function Viewpoints({ orbit, setOrbit }: OrbitProps) {
  return (
    <fieldset aria-label="Look from">
      {VIEWPOINTS.map(([name, viewpoint]) => (
        <button type="button" key={name} aria-pressed={orbit === viewpoint} onClick={() => setOrbit(viewpoint)}>
          {name}
        </button>
      ))}
    </fieldset>
  );
}

/** A canvas that turns under the pointer and the keys. */
export function Viewport({ subject, radiusMm, painterOf, layer = "facets", overlay, orbit, setOrbit }: ViewportProps) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const pointer = useRef<PointerEvent | null>(null);
  const camera = cameraOf(orbit, radiusMm, ...useSize(canvas));
  const painter = usePainter(canvas, painterOf);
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
        aria-label={`${subject}. Arrow keys turn it.`}
        onPointerDown={onPointerDown}
        onPointerMove={onPointerMove}
        onKeyDown={onKeyDown}
      />
      {overlay?.(camera)}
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

function usePainter(canvas: RefObject<HTMLCanvasElement | null>, painterOf: ViewportProps["painterOf"]) {
  const painter = useRef<Painter | null>(null);
  useLayoutEffect(() => {
    if (!canvas.current) return;
    const made = painterOf(canvas.current);
    painter.current = made;
    return () => made.dispose();
  }, [canvas, painterOf]);
  return painter;
}
