import type { Node, NodeStatusFill } from 'node-red';
import { Timer } from '../../lib/util/clock';
import type { Quality } from '../../lib/protocol/quality';
import type { Receiver } from '../../lib/receiver';
import type { Text } from '../../lib/util/text';
import { type Verdict, verdictOf } from '../../lib/health/verdict';
import { CATALOG } from './catalog';
import { countedStatus } from './counted-status';
import type { Runtime } from './runtime';
import { idInSubflow } from './subflow';

/** Statuses are rate-limited, because Node-RED sends each to every open editor through an unbounded queue. */
const MIN_INTERVAL_MS = 250;

const FILLS: Record<Verdict['level'], NodeStatusFill> = {
  error: 'red',
  warning: 'yellow',
  idle: 'grey',
  quiet: 'blue',
  limited: 'green',
  good: 'green',
};
/** This many changes are sent without delay, so that the few quick steps of a start all show. */
const BURST = 4;

interface Shown {
  fill: NodeStatusFill;
  shape: 'dot' | 'ring';
  text: string;
}

/** Shows a node's status. It sends only changes, and after `BURST` quick changes it limits their rate. */
export class StatusLine {
  /** `showLink` shows the link of this receiver. */
  receiver: Receiver | undefined;
  /** Inside a subflow, keys need our catalog's prefix, because the subflow shows the status as its own. */
  private readonly namespace: string;
  private translated: { source: string; text: string } | null = null;
  private wanted: Shown | null = null;
  private shown: Shown | null = null;
  private recentCount = 0;
  private readonly timer: Timer;

  constructor(
    private readonly node: Node,
    private readonly runtime: Runtime,
  ) {
    this.timer = new Timer(runtime.clock);
    this.namespace = idInSubflow(node) ? `${CATALOG}:` : '';
    node.on('close', () => {
      this.timer.stop();
      // A closed node must send no more statuses.
      this.recentCount = Infinity;
    });
  }

  private get isSimulated(): boolean {
    return this.receiver?.connector.kind === 'simulator';
  }

  /** `key` names a text under `status` in the catalog, which the editor translates. */
  show(fill: NodeStatusFill, key: string, shape: Shown['shape'] = 'dot'): void {
    this.showText(fill, `${this.namespace}${this.isSimulated ? 'simulated' : 'status'}.${key}`, shape);
  }

  showLink(): void {
    if (!this.receiver) return this.show('red', 'noReceiver', 'ring');
    this.showVerdict(verdictOf(this.receiver.linkFacts));
  }

  showVerdict({ kind, level, status, values }: Verdict): void {
    if (values) this.showWithNumbers(FILLS[level], { key: `status.${status}`, values });
    else this.show(FILLS[level], status, kind === 'link' ? 'ring' : 'dot');
  }

  /**
   * A key cannot hold a number, so such a status is sent as text, which nodes/editor/counted-status.ts translates. The
   * text is cached, because this runs for each position.
   */
  showWithNumbers(fill: NodeStatusFill, text: Text): void {
    const source = JSON.stringify(text);
    if (this.translated?.source !== source) this.translated = { source, text: this.runtime.say(text) };
    this.showText(fill, this.translated.text);
  }

  showCounted(quality: Quality, sats: number): void {
    this.showWithNumbers('green', countedStatus(quality, sats, this.isSimulated));
  }

  private showText(fill: NodeStatusFill, text: string, shape: Shown['shape'] = 'dot'): void {
    if (this.wanted?.text === text && this.wanted.fill === fill) return;
    this.wanted = { fill, shape, text };
    if (this.recentCount < BURST) this.send();
  }

  private send(): void {
    if (this.wanted === null || this.wanted === this.shown) return;
    this.shown = this.wanted;
    this.recentCount++;
    if (!this.timer.running) this.timer.start(MIN_INTERVAL_MS, () => this.sendDelayed());
    this.node.status({ ...this.shown });
  }

  private sendDelayed(): void {
    this.recentCount = this.wanted === this.shown ? 0 : this.recentCount - 1;
    this.send();
  }
}
