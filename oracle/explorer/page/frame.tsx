import type { ComponentChildren } from "preact";

export function Brand() {
  return (
    <span class="brand">
      <svg viewBox="0 0 28 24" aria-hidden="true">
        <path d="M7 2h14l6 7l-13 14l-13-14zM1 9h26M7 2l2 7l5-7l5 7l2-7M9 9l5 14l5-14" />
      </svg>
      Facetproof
    </span>
  );
}

export function Frame({ masthead, children }: { masthead: ComponentChildren; children: ComponentChildren }) {
  return (
    <>
      <header class="masthead">{masthead}</header>
      <main tabIndex={-1}>{children}</main>
      <footer>
        A verdict speaks of shape alone. It says nothing of a stone's material, colour or clarity, and an origin is as
        its registrar declared it. A micrometre (µm) is a thousandth of a millimetre.
      </footer>
    </>
  );
}
