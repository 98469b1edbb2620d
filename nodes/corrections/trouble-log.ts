import type { Node } from 'node-red';
import type { Clock } from '../../lib/util/clock';
import type { Situation } from '../../lib/corrections/corrections';
import type { Text } from '../../lib/util/text';

/** A problem that recurs within this time belongs to the same outage, and is not logged again. */
const STEADY_MS = 600_000;

/** Logs each problem once for each outage, so that a year of retries does not fill an SD card. */
export class TroubleLog {
  private readonly said = new Set<Situation['name']>();
  private troubledAt = 0;
  private owesRecovery = false;

  constructor(
    private readonly node: Node,
    private readonly say: (text: Text) => string,
    private readonly clock: Clock,
  ) {}

  note({ name, remedy }: Situation): void {
    if (remedy) {
      if (this.clock.now() - this.troubledAt > STEADY_MS) this.said.clear();
      this.troubledAt = this.clock.now();
      if (this.said.has(name)) return;
      this.said.add(name);
      this.owesRecovery = true;
      this.node[name === 'dropped' ? 'warn' : 'error'](this.say(remedy));
    } else if (name === 'streaming' && this.owesRecovery) {
      this.owesRecovery = false;
      this.node.log(this.say({ key: 'corrections.recovered' }));
    }
  }
}
