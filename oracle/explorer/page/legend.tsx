import { SCALE_GRADIENT } from "./colour.js";
import { signedUm } from "./format.js";

export function Legend({ rangeUm }: { rangeUm: number }) {
  return (
    <div class="legend">
      <div class="legend-scale" style={{ backgroundImage: SCALE_GRADIENT }} />
      <span>{signedUm(-rangeUm)} inside</span>
      <span>as registered</span>
      <span>{signedUm(rangeUm)} outside</span>
    </div>
  );
}
