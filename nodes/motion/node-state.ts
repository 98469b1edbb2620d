// Decides where a node's state comes from when it starts, and where it is saved.
//
// The state is saved in files with `persist`, and otherwise in the context store. State that is found in the other
// store is moved over, and that store is emptied or marked as inactive once all of it has been saved.
import type { Node } from 'node-red';
import type { Change, DeviceState } from '../../lib/motion/device';
import type { Snapshot } from '../../lib/motion/device-table';
import { FileStore, type StateSource } from '../../lib/storage/file-store';
import { folderOf, StateFolder } from '../../lib/storage/state-folder';
import type { StateFormat } from '../../lib/storage/stored-state';
import { messageOf } from '../../lib/util/errors';
import { limitedWarning } from '../shared/limited-warning';
import type { Runtime } from '../shared/runtime';
import { ContextStore } from './context-store';

/** A failing disk can damage thousands of files, and the first few warnings show where they are. */
const DAMAGE_WARNINGS_PER_MINUTE = 20;

export interface StorageOptions {
  persist: boolean;
  store: string;
}

export interface Restorable<Shared, State> extends StateSource<Shared, State> {
  restore(snapshot: Snapshot<Shared, State>): void;
}

/** Joins two snapshots. Where both have a topic, the one in `above` is newer. */
function overlay<Shared, State>(
  below: Snapshot<Shared, State>,
  above: Snapshot<Shared, State>,
): Snapshot<Shared, State> {
  return { shared: above.shared ?? below.shared, topics: [...new Map([...below.topics, ...above.topics])] };
}

export class NodeState<Shared, State extends DeviceState> {
  private readonly context: ContextStore<Shared, State>;
  /** This is `null` if a program has embedded Node-RED without a user directory. */
  private readonly folder: StateFolder<Shared, State> | null = null;
  private readonly store: ContextStore<Shared, State> | FileStore<Shared, State>;

  constructor(
    private readonly runtime: Runtime,
    private readonly node: Node,
    { persist, store }: StorageOptions,
    private readonly registry: Restorable<Shared, State>,
    format: StateFormat<Shared, State>,
  ) {
    const { userDir } = runtime.RED.settings;
    const warnOfDamage = limitedWarning(runtime, node, DAMAGE_WARNINGS_PER_MINUTE);
    this.store = this.context = new ContextStore(runtime, node, store, registry, format);
    if (userDir) {
      this.folder = new StateFolder(folderOf(userDir, node.id), format, {
        date: () => runtime.clock.date(),
        onDamaged: (path, kind) =>
          warnOfDamage({ key: kind === 'track' ? 'log.damagedTrack' : 'log.damagedRecord', values: { path } }),
      });
      if (persist) this.store = new FileStore(this.folder, registry, runtime.clock, this.onWriteFailed);
    } else if (persist) node.warn(runtime.say({ key: 'log.noUserDir' }));
  }

  get isFailing(): boolean {
    return this.store.isFailing;
  }

  get isOnlyInMemory(): boolean {
    return !this.usesFiles && this.context.isInMemory;
  }

  private get usesFiles(): boolean {
    return this.store !== this.context;
  }

  /** `handedOver`, from before a deploy, is newer than all that is stored. `onLoaded` may be called at once. */
  load(handedOver: Snapshot<Shared, State> | undefined, onLoaded: () => void): void {
    const { folder, context, registry } = this;
    context.read((inContext) => {
      if (folder && (this.usesFiles || folder.isActive))
        return void this.loadWithFiles(folder, handedOver, inContext).then(onLoaded);
      registry.restore(handedOver ?? inContext);
      if (handedOver && !context.hadState) context.changed(null, 'command');
      onLoaded();
    });
  }

  changed(topic: string | null, change: Change): void {
    this.store.changed(topic, change);
  }

  /** Returns whether the next node with this id will find the whole state by itself. */
  async close(): Promise<boolean> {
    return (await this.store.close()) && this.usesFiles;
  }

  private async loadWithFiles(
    folder: StateFolder<Shared, State>,
    handedOver: Snapshot<Shared, State> | undefined,
    inContext: Snapshot<Shared, State>,
  ): Promise<void> {
    const { isActive } = folder;
    const inFiles = await folder.read().catch((error) => {
      this.warn('log.filesNotRead', error);
      return { shared: null, topics: [] };
    });
    const found = handedOver ?? (isActive ? overlay(inContext, inFiles) : inContext);
    // A store in memory has lost the state since `persist` was turned off, so the inactive files are the best there is.
    const isLost = !isActive && found.topics.length === 0 && inFiles.topics.length > 0;
    this.registry.restore(isLost ? inFiles : found);
    // The zones in the dialog may have changed, and the shared record numbers them.
    if (this.usesFiles && isActive && !handedOver && !this.context.hadState) this.store.changed(null, 'event');
    else this.store.saveAll(() => this.finishMove(folder).catch(this.onWriteFailed));
  }

  private async finishMove(folder: StateFolder<Shared, State>): Promise<void> {
    await folder.setActive(this.usesFiles);
    if (this.usesFiles) await this.context.clear();
  }

  private readonly onWriteFailed = (error: unknown): void => this.warn('log.filesNotWritten', error);

  private warn(key: string, error: unknown): void {
    this.node.warn(this.runtime.say({ key, values: { path: this.folder?.path ?? '', reason: messageOf(error) } }));
  }
}
