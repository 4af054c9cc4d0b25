/** @jsxImportSource preact */
import "./no_eval.ts";
import { effect, signal } from "@preact/signals";
import { Link2Off } from "lucide-preact";
import { type JSX, render } from "preact";
import { Doc } from "yjs";
import { connect } from "../mod.ts";
import { claimsOf, forgetToken, mayModel, takeTokenFromLink } from "./access.ts";
import { prefetchWorker } from "./files/file_jobs.ts";
import { Lobby } from "./lobby/lobby.tsx";
import { NoWebGLPage, RefusalPage, RestoredPage } from "./pages/error_pages.tsx";
import { MovedEditsPage, TooLargePage } from "./pages/moved_edits_pages.tsx";
import { Workspace } from "./pages/workspace.tsx";
import { theme } from "./preferences.ts";
import { LocalCopy } from "./rooms/local_copy.ts";
import { nameOf } from "./rooms/profile_dialog.tsx";
import { keepUndoHistory, readUndoHistory, reportCopyProblems, warnOnClosing } from "./rooms/safekeeping.tsx";
import { ApiError, type Identity, type Role, ServerApi, whyNotRoomName } from "./server_api.ts";
import { Editor } from "./session/editor.ts";
import { closeDialog, openDialog } from "./ui/dialog.tsx";
import { NoticePage } from "./ui/notice_page.tsx";
import { Toasts } from "./ui/toasts.tsx";
import { Tooltip } from "./ui/tooltip.tsx";
import { NoWebGLError } from "./viewport/viewport.ts";
import { messageOf } from "./wording.ts";
import { textureCacheOf } from "./rooms/texture_cache.ts";
import { assetPath, LOBBY_PATH, roomInAddress, SITE_PATH } from "./site.ts";

const page = signal<JSX.Element>();

function show(next: JSX.Element): void {
  closeDialog();
  page.value = next;
}

/** If the server is out of reach, the token's unverified claims are used. It checks them on connecting. */
async function identityOf(api: ServerApi): Promise<Identity> {
  try {
    return await api.get<Identity>("me");
  } catch (error) {
    if (!(error instanceof ApiError) || error.status >= 400 && error.status < 500) throw error;
    const { name = null, room = "*", role = "owner" } = claimsOf(api.token ?? "");
    return { auth: api.token !== undefined, name, room, role: role as Role };
  }
}

async function openRoom(name: string): Promise<void> {
  const api = new ServerApi(name);
  const identity = await identityOf(api);
  const ydoc = new Doc();
  const mayEdit = identity.role !== "viewer";
  document.title = `${name} · Meshloom`;
  const copy = mayEdit ? await LocalCopy.open(name, ydoc) : undefined;
  // The history of an earlier visit may undo more than a commenter's link allows.
  const keepsUndo = copy && mayModel(identity);
  const undoHistory = keepsUndo ? await readUndoHistory(copy) : undefined;
  const textures = copy && textureCacheOf(copy, (hash): boolean => room.unsavedTextures().includes(hash));
  const options = { token: api.token, name: nameOf(identity), ydoc, textures, waitForSync: false };
  const room = await connect(`${location.origin}${SITE_PATH}/sync`, name, options);
  if (keepsUndo) keepUndoHistory(room, copy, undoHistory);
  let editor: Editor;
  try {
    editor = new Editor(room, api, identity, copy);
  } catch (error) {
    room.close();
    throw error;
  }
  room.on("refused", ({ code, message, edit }) => {
    if (code === "token-refused") forgetToken(api.token);
    show(
      edit
        ? <TooLargePage room={room} edit={edit} message={message} />
        : <RefusalPage code={code} message={message} room={room} />,
    );
  });
  room.on("reset", (reset) => {
    if (copy && reset.cause !== "restored") show(<MovedEditsPage room={room} copy={copy} reset={reset} />);
    else show(<RestoredPage room={room} mesh={reset.mesh} mayEdit={mayEdit} />);
  });
  if (copy) {
    warnOnClosing(room, copy);
    reportCopyProblems(room, copy, editor.connection);
  }
  // For the browser's console, and for tests.
  Object.assign(globalThis, { meshloom: editor });
  show(<Workspace editor={editor} />);
}

async function route(): Promise<void> {
  const name = roomInAddress();
  if (name === undefined) {
    const api = new ServerApi();
    return show(<Lobby api={api} identity={await identityOf(api)} />);
  }
  if (!whyNotRoomName(name)) return openRoom(name);
  show(
    <NoticePage icon={Link2Off} title="No room can have that name">
      <p>The link may have been cut or changed on its way. {whyNotRoomName(name)}</p>
      <div class="actions">
        <a class="button primary" href={LOBBY_PATH}>All rooms</a>
      </div>
    </NoticePage>,
  );
}

function App(): JSX.Element {
  return (
    <>
      {page.value}
      {openDialog.value}
      <Toasts />
      <Tooltip />
    </>
  );
}

takeTokenFromLink();
// A link to the page that is already open changes only the fragment.
addEventListener("hashchange", () => location.hash.includes("token=") && location.reload());
effect(() => void (document.documentElement.dataset.theme = theme.value));
render(<App />, document.getElementById("app")!);
prefetchWorker();
// Browsers allow it only on HTTPS and loopback. Without it, the page needs the server to load.
navigator.serviceWorker?.register(assetPath("offline_worker.js"), { scope: LOBBY_PATH }).catch(() => {});
route().catch((error: unknown) => {
  if (error instanceof NoWebGLError) show(<NoWebGLPage />);
  else {show(
      <RefusalPage code={error instanceof ApiError ? error.code : undefined} message={messageOf(error)} />,
    );}
});
