import { useState } from "preact/hooks";
import { capitalised } from "../../text.js";
import type { Scene, SceneFacet } from "../model.js";
import { css, facetColour } from "./colour.js";
import { signedUm } from "./format.js";
import { Legend } from "./legend.js";

const LISTED_FACETS = 6;

/** The stone from above and from below, as on a grading report, with each facet coloured by how far it has moved. */
export function FacetMap({ scene }: { scene: Scene }) {
  const [chosen, choose] = useState<SceneFacet | null>(null);
  const moved = scene.facets.filter((facet) => facet.moved);
  moved.sort((a, b) => weightOf(b) - weightOf(a));
  const [upper, lower] = scene.hasTable ? ["Crown", "Pavilion"] : ["From above", "From below"];
  return (
    <section class="facet-map">
      <h3>Facet by facet</h3>
      <p class="lede">{summaryOf(scene, moved.length)}</p>
      <div class="plans">
        <Plan name={upper} side={1} scene={scene} chosen={chosen} />
        <Plan name={lower} side={-1} scene={scene} chosen={chosen} />
      </div>
      <Legend rangeUm={scene.facetRangeUm} />
      {moved.length > 0 && (
        <ol class="moved-facets" aria-label="The facets that differ most">
          {moved.slice(0, LISTED_FACETS).map((facet) => (
            <li key={facet}>
              <button
                type="button"
                aria-pressed={chosen === facet}
                onClick={() => choose(chosen === facet ? null : facet)}
              >
                <i style={{ backgroundColor: css(facetColour(facet.shiftUm, scene.facetRangeUm)) }} />
                {capitalised(facet.name)} <b>{movementOf(facet)}</b>
              </button>
            </li>
          ))}
        </ol>
      )}
    </section>
  );
}

/** A facet's share of the facet residual. By shift alone the list would fill with slivers too small to see. */
function weightOf({ shiftUm, areaMm2 }: SceneFacet): number {
  return (shiftUm ?? 0) ** 2 * areaMm2;
}

function summaryOf(scene: Scene, moved: number): string {
  if (scene.facets.every((facet) => facet.shiftUm === null)) return "The scan is too partial to measure any facet by.";
  const grey = scene.facets.some((facet) => facet.shiftUm === null) ? " Grey ones got too few points to measure." : "";
  if (moved === 0) return `Size apart, no one facet has moved by more than the scanner can explain.${grey}`;
  const subject = moved === 1 ? "One facet, outlined, lies" : `${moved} facets, outlined, lie`;
  return `${subject} further from the registered stone than the scanner can explain.${grey}`;
}

function movementOf({ shiftUm, tiltDegrees }: SceneFacet): string {
  if (shiftUm === null) return "not measured";
  return tiltDegrees === null ? signedUm(shiftUm) : `${signedUm(shiftUm)}, ${tiltDegrees.toFixed(2)}°`;
}

interface PlanProps {
  name: string;
  /** 1 from above, -1 from below. */
  side: number;
  scene: Scene;
  chosen: SceneFacet | null;
}

function Plan({ name, side, scene, chosen }: PlanProps) {
  const facets = scene.facets.filter(({ normal }) => normal[2] * side > 0);
  const outline = (facet: SceneFacet) => facet.corners.map(([x, y]) => `${x},${-y * side}`).join(" ");
  return (
    <figure>
      <svg viewBox={viewBoxOf(scene, side)} role="img" aria-label={`${name}, each facet coloured by its shift`}>
        {facets.map((facet) => (
          <polygon key={facet} points={outline(facet)} fill={css(facetColour(facet.shiftUm, scene.facetRangeUm))}>
            <title>{`${capitalised(facet.name)}: ${movementOf(facet)}`}</title>
          </polygon>
        ))}
        {facets
          .filter((facet) => facet.moved)
          .map((facet) => (
            <polygon key={facet.corners} class="moved" points={outline(facet)} />
          ))}
        {chosen && chosen.normal[2] * side > -0.1 && <polygon class="chosen" points={outline(chosen)} />}
      </svg>
      <figcaption>{name}</figcaption>
    </figure>
  );
}

function viewBoxOf(scene: Scene, side: number): string {
  const corners = scene.facets.flatMap((facet) => facet.corners);
  const spanOf = (values: number[]) => {
    const least = values.reduce((a, b) => Math.min(a, b));
    return [least, values.reduce((a, b) => Math.max(a, b)) - least];
  };
  const [left, width] = spanOf(corners.map(([x]) => x));
  const [top, height] = spanOf(corners.map(([, y]) => -y * side));
  return `${left} ${top} ${width} ${height}`;
}
