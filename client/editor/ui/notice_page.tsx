/** @jsxImportSource preact */
import type { ComponentChildren, JSX } from "preact";
import { type Icon, Logo } from "./icon.tsx";
import { LOBBY_PATH } from "../site.ts";

/** A whole page that says why there is no editor to show, and what to do. */
export function NoticePage({ icon: Picture, title, children }: {
  icon: Icon;
  title: string;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <main class="notice-page">
      <a class="brand" href={LOBBY_PATH}>
        <Logo /> Meshloom
      </a>
      <div class="notice stack">
        <span class="notice-icon">
          <Picture size={22} />
        </span>
        <h1>{title}</h1>
        {children}
      </div>
    </main>
  );
}
