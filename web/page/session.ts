/** The project as it stands, with its history. Every change goes through here to the audio and the store. */

import type { ResponseInfo } from "roomwalk";
import { busy, complain } from "./notices.js";
import type { Cast, Project, Selection, World } from "./project.js";
import { keep } from "./store.js";
import type { Studio } from "./studio.js";

const MOST_UNDOS = 200;

export interface Editing {
  /** It is one step of a drag, which `finish` ends. */
  draft?: boolean;
  /** Files to add to the project. */
  files?: readonly File[];
}

export class Session {
  selection: Selection = { kind: "listener" };
  /** The source whose paths are shown. */
  sourceIndex = 0;
  /** Called after any change, and again when a changed level has been loaded. */
  onChange: () => void = () => {};
  /** Called when a project has been opened in place of another. */
  onOpen: () => void = () => {};
  private readonly past: Project[] = [];
  private future: Project[] = [];
  /** The project before the drag that is under way. */
  private beforeDrag: Project | undefined;
  /** The last whose world the engine has taken. */
  private accepted: Project;
  private isDraftLoaded = false;
  private loading: Promise<void> | undefined;
  private hasStoreFailed = false;

  /** The studio has loaded the project already. */
  constructor(
    readonly studio: Studio,
    public project: Project,
  ) {
    this.accepted = project;
    studio.place(project);
  }

  get canUndo(): boolean {
    return this.past.length > 0;
  }

  get canRedo(): boolean {
    return this.future.length > 0;
  }

  /** What was found in each room's response. */
  get infos(): ResponseInfo[] {
    return this.studio.level?.rooms.map((room) => room.response.info) ?? [];
  }

  select(selection: Selection): void {
    this.selection = selection;
    if (selection.kind === "source") this.sourceIndex = selection.index;
    this.onChange();
  }

  editCast(change: (cast: Cast) => void, editing: Editing = {}): void {
    const cast = structuredClone(this.project.cast);
    change(cast);
    this.edit({ ...this.project, cast }, editing);
  }

  /** It shows at once, and is taken back if the engine refuses it. */
  editWorld(change: (world: World) => void, editing: Editing = {}): void {
    const world = structuredClone(this.project.world);
    change(world);
    this.edit({ ...this.project, world }, editing);
  }

  /** Ends a drag. */
  finish(): void {
    if (this.beforeDrag) this.edit(this.project, {});
  }

  /** Replaces the project once the engine has taken the new one, or else throws. */
  async open(project: Project, makeCast?: (infos: ResponseInfo[]) => Cast): Promise<void> {
    this.finish();
    while (this.loading) await this.loading;
    const opening = busy("Opening", (onProgress) =>
      this.studio.load(project, false, { onProgress }),
    );
    this.loading = opening.catch(() => {});
    try {
      await opening;
      this.accepted = { ...project, cast: makeCast?.(this.infos) ?? project.cast };
      [this.selection, this.sourceIndex] = [{ kind: "room", index: 0 }, 0];
      this.edit(this.accepted, {});
      this.onOpen();
    } finally {
      this.loading = undefined;
      this.load();
    }
  }

  undo(): void {
    this.travel(this.past, this.future);
  }

  redo(): void {
    this.travel(this.future, this.past);
  }

  private travel(from: Project[], to: Project[]): void {
    this.finish();
    const project = from.pop();
    if (!project) return;
    to.push(this.project);
    this.show(project);
  }

  private edit(project: Project, { draft, files = [] }: Editing): void {
    const before = this.beforeDrag ?? this.project;
    this.beforeDrag = draft ? before : undefined;
    if (!draft) {
      this.past.push(before);
      this.past.splice(0, this.past.length - MOST_UNDOS);
      this.future = [];
    }
    const added = files.map((file) => [file.name, file] as const);
    this.show(
      added.length > 0 ? { ...project, files: new Map([...project.files, ...added]) } : project,
    );
  }

  private show(project: Project): void {
    this.project = project;
    this.sourceIndex = Math.min(this.sourceIndex, project.cast.sources.length - 1);
    if (!exists(this.selection, project)) this.selection = { kind: "listener" };
    this.studio.place(project);
    this.load();
    this.store();
    this.onChange();
  }

  /** Loads the latest world, and skips those that came while another was loading. */
  private load(): void {
    const [project, draft] = [this.project, this.beforeDrag !== undefined];
    const isLoaded = project.world === this.accepted.world && project.files === this.accepted.files;
    if (this.loading || (isLoaded && (draft || !this.isDraftLoaded))) return;
    this.loading = busy("Loading", (onProgress) =>
      this.studio.load(project, draft, { onProgress }),
    ).then(
      () => {
        [this.accepted, this.isDraftLoaded, this.loading] = [project, draft, undefined];
        this.show(this.project);
      },
      (error: unknown) => {
        this.loading = undefined;
        // A drag may pass through shapes that are no room. Only where it ends counts.
        if (this.project.world !== project.world || draft !== (this.beforeDrag !== undefined))
          this.load();
        else if (!draft) this.refuse(error);
      },
    );
  }

  private refuse(error: unknown): void {
    complain(error);
    // After a drag, that is the last shape on its way that was a room.
    const { world, files } = this.accepted;
    if (world === this.project.world) this.isDraftLoaded = false;
    const sound = this.past.filter((step) => step.world !== this.project.world);
    if (sound.at(-1)?.world === world) sound.pop();
    this.past.splice(0, Infinity, ...sound);
    this.show({ world, files, cast: this.project.cast });
  }

  /** Only what the engine has taken is stored, so that the next visit can open it. */
  private store(): void {
    if (this.beforeDrag || this.project.world !== this.accepted.world) return;
    keep(this.project).catch((error: Error) => {
      if (!this.hasStoreFailed)
        complain(
          `The browser does not keep your work (${error.message}): save it as a ZIP file before you leave.`,
        );
      this.hasStoreFailed = true;
    });
  }
}

function exists(selection: Selection, { world, cast }: Project): boolean {
  if (selection.kind === "listener") return true;
  if (selection.kind === "source") return selection.index < cast.sources.length;
  if (selection.kind === "door") return selection.index < (world.level.doors?.length ?? 0);
  const room = world.level.rooms[selection.index];
  return (
    room !== undefined && (!("part" in selection) || selection.part < (room.plan?.length ?? 0))
  );
}
