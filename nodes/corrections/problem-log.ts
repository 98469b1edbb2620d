import type { Node } from 'node-red';
import type { Clock } from '../../lib/util/clock';
import type { Situation } from '../../lib/corrections/corrections';
import type { Text } from '../../lib/util/text';

/** A problem that recurs within this time belongs to the same outage, and is not logged again. */
const STEADY_MS = 600_000;

/** Logs each problem once for each outage, so that a year of retries does not fill an SD card. */
export class ProblemLog {
  private readonly logged = new Set<Situation['name']>();
  private lastProblemAt = 0;
  private shouldLogRecovery = false;

  constructor(
    private readonly node: Node,
    private readonly say: (text: Text) => string,
    private readonly clock: Clock,
  ) {}

  /** `remedy` is the text for the log, and is `null` when nothing is wrong. */
  record({ name, remedy }: Situation): void {
    if (remedy) {
      if (this.clock.now() - this.lastProblemAt > STEADY_MS) this.logged.clear();
      this.lastProblemAt = this.clock.now();
      if (this.logged.has(name)) return;
      this.logged.add(name);
      this.shouldLogRecovery = true;
      // A stream that has dropped is soon reopened, so it is only a warning.
      this.node[name === 'dropped' ? 'warn' : 'error'](this.say(remedy));
    } else if (name === 'streaming' && this.shouldLogRecovery) {
      this.shouldLogRecovery = false;
      this.node.log(this.say({ key: 'corrections.recovered' }));
    }
  }
}
