import { SCALE_GRADIENT } from "./colour.js";
import { count } from "./format.js";

export function Legend({ rangeUm }: { rangeUm: number }) {
  const size = `${count(rangeUm)}\u00a0µm`;
  return (
    <div class="legend">
      <div class="legend-scale" style={{ backgroundImage: SCALE_GRADIENT }} />
      <span>{size} inside</span>
      <span>as registered</span>
      <span>{size} outside</span>
    </div>
  );
}
