/** Keeps the earlier states of something immutable, for undo and redo. */
export class History<State> {
  private readonly earlier: State[] = [];
  private later: State[] = [];
  private lastGroup: string | null = null;

  constructor(public current: State) {}

  get canUndo(): boolean {
    return this.earlier.length > 0;
  }

  /** Consecutive changes of one group, such as the keystrokes in one field, are undone together. */
  change(state: State, group: string | null = null): void {
    if (group === null || group !== this.lastGroup) this.earlier.push(this.current);
    this.current = state;
    this.later = [];
    this.lastGroup = group;
  }

  undo(): void {
    this.move(this.earlier, this.later);
  }

  redo(): void {
    this.move(this.later, this.earlier);
  }

  private move(from: State[], to: State[]): void {
    const state = from.pop();
    if (state === undefined) return;
    to.push(this.current);
    this.current = state;
    this.lastGroup = null;
  }
}
