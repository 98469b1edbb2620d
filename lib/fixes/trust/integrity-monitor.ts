import type { Quality } from '../../protocol/quality';
import type { SatelliteInView } from '../../protocol/sentences/gsv';
import { isForeign } from '../datum';
import type { Epoch } from '../epoch';
import type { Fix } from '../fix';
import { ErrorModel } from './error-model';
import { JumpDetector } from './jump-detector';
import { SpoofingDetector } from './spoofing-detector';
import { TimeJumpDetector, type Timing } from './time-jump-detector';

/** A fix of these qualities needs no satellites. */
const WITHOUT_SATELLITES: Quality[] = ['estimated', 'fixed-position', 'simulated'];

/**
 * Adds to each fix of one stream its error estimate and its doubts, which are the reasons why a valid fix may be wrong.
 * docs/reference/alarms.md describes the checks.
 */
export class IntegrityMonitor {
  private readonly errors = new ErrorModel();
  private readonly jumps = new JumpDetector();
  private readonly spoofing = new SpoofingDetector();
  private readonly times: TimeJumpDetector;
  /** A count of 0 means something only from a receiver that has reported another count before. */
  private countsSatellites = false;

  /** Without `timing`, the checks that need the host's clock are skipped. */
  constructor(timing: Timing | null) {
    this.times = new TimeJumpDetector(timing);
  }

  /**
   * Fills in the errors and doubts, and corrects `time` for a GPS week rollover. `sky` is the satellites in view, and
   * must be a new list whenever they have changed.
   */
  assess(fix: Fix, epoch: Epoch, date: string | null, sky: readonly SatelliteInView[] | null): Fix {
    const { times, spoofing } = this;
    this.errors.fillIn(fix, epoch.gst, epoch.receiverMs);
    spoofing.add(sky, epoch.receiverMs);
    if (fix.satellitesUsed) this.countsSatellites = true;
    if (!fix.valid) return fix;
    times.add(fix, date, epoch.time);
    const { doubts, horizontalError, settledError } = fix;
    // The error is widened after an outage because of outliers, so that part must not make an outlier plausible.
    if (this.jumps.isInDoubt(fix, settledError ?? horizontalError, times.stepSizeMs)) doubts.push('jump');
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
