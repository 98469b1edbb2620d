import type { Quality } from '../../protocol/quality';
import type { GST } from '../../protocol/sentences/gst';
import type { SatelliteInView } from '../../protocol/sentences/gsv';
import { isForeign } from '../datum';
import type { Fix } from '../fix';
import { ReceiverTime } from '../receiver-time';
import { ErrorModel } from './error-model';
import { JumpWatch } from './jump-watch';
import { SpoofWatch } from './spoof-watch';
import { TimeWatch, type Timing } from './time-watch';

const WITHOUT_SATELLITES: Quality[] = ['estimated', 'fixed-position', 'simulated'];

/** Says how far each fix of one stream can be trusted. */
export class Trust {
  private readonly time = new ReceiverTime();
  private readonly errors = new ErrorModel();
  private readonly jumps = new JumpWatch();
  private readonly spoofing = new SpoofWatch();
  private readonly times: TimeWatch;
  /** Some receivers never fill in the count. */
  private countsSatellites = false;

  /** With no `timing`, nothing that needs a clock is judged. */
  constructor(timing: Timing | null) {
    this.times = new TimeWatch(timing);
  }

  addGst(sentence: GST): void {
    this.errors.addGst(sentence);
  }

  /** Fills in the errors and doubts, and may correct `time`. `sky` must be a new list whenever it has changed. */
  judge(fix: Fix, sky: readonly SatelliteInView[] | null): Fix {
    const { time, times, spoofing } = this;
    time.advance(fix.timeOfDay);
    this.errors.fillIn(fix, time.now);
    spoofing.add(sky, time.now);
    if (fix.satellitesUsed) this.countsSatellites = true;
    if (!fix.valid) return fix;
    times.add(fix, fix.timeOfDay === null ? null : time.millisOfDay);
    const { doubts, horizontalError } = fix;
    // A new fix's error is widened for the very blunders that a jump shows, so that part excuses none.
    const settledError = horizontalError && horizontalError / this.errors.settling;
    if (this.jumps.isInDoubt(fix, settledError, times.stepMs)) doubts.push('jump');
    if (times.isInDoubt) doubts.push('time-jump');
    if (spoofing.isInDoubt) doubts.push('spoofing');
    if (this.lacksSatellites(fix)) doubts.push('no-satellites');
    if (isForeign(fix.datum)) doubts.push('datum');
    return fix;
  }

  private lacksSatellites({ satellitesUsed, quality }: Fix): boolean {
    return satellitesUsed === 0 && this.countsSatellites && !WITHOUT_SATELLITES.includes(quality);
  }
}
