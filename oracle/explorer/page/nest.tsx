import { useCallback, useState } from "preact/hooks";
import type { Nest, NestFile } from "../model.js";
import { css } from "./colour.js";
import { colourOfChild, nestPainter } from "./nest-painter.js";
import { FIRST_ORBIT } from "./orbit.js";
import { Badge } from "./seal.js";
import { TURNING_HINT, Viewpoints, Viewport } from "./viewport.js";

/** Children inside their translucent parent. */
export function NestStage({ nest }: { nest: Nest }) {
  const [orbit, setOrbit] = useState(FIRST_ORBIT);
  const painterOf = useCallback((canvas: HTMLCanvasElement) => nestPainter(canvas, nest), [nest]);
  return (
    <figure class="stage">
      <div class="stage-bar">
        <span />
        <Viewpoints orbit={orbit} setOrbit={setOrbit} />
      </div>
      <Viewport
        subject="The stones inside the stone that they were cut from"
        radiusMm={nest.radiusMm}
        painterOf={painterOf}
        orbit={orbit}
        setOrbit={setOrbit}
      />
      <figcaption>
        <ul class="nest-key">
          {nest.children.map(({ name, isFaulty }, child) => (
            <li key={name}>
              <i style={{ background: css(colourOfChild(nest, child)) }} />
              {isFaulty ? `${name}: does not fit here` : name}
            </li>
          ))}
        </ul>
        <p class="hint">{TURNING_HINT}</p>
      </figcaption>
    </figure>
  );
}

export function NestAnswer({ file: { standing, headline, sentences, nest } }: { file: NestFile }) {
  return (
    <article class="verification">
      <header class={`verdict ${standing}`}>
        <Badge standing={standing} />
        <h2>{headline}</h2>
        <p>{sentences.join(" ")}</p>
        <p class="notes">This was worked out on one computer, and is on no chain.</p>
      </header>
      <NestStage nest={nest} />
    </article>
  );
}
