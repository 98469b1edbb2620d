import type { Clock } from '../../clock';
import type { GST } from '../../protocol/sentences/gst';
import type { SatelliteInView } from '../../protocol/sentences/gsv';
import type { Fix } from '../fix';
import { ErrorModel } from './error-model';

/** What the host knows of a stream's timing. */
export interface Timing {
  clock: Clock;
  /** Whether fixes come as they are made, and not from a recording. Left out, their pace tells. */
  isLive?: boolean;
}

/** Says how far each fix of one stream can be trusted. */
export class Trust {
  private readonly errors = new ErrorModel();

  /** With no `timing`, nothing that needs a clock is judged. */
  constructor(readonly timing: Timing | null) {}

  addGst(sentence: GST): void {
    this.errors.addGst(sentence);
  }

  /** Fills in the errors and doubts, and may correct `time`. `sky` must be a new list whenever it has changed. */
  judge(fix: Fix, sky: readonly SatelliteInView[] | null): Fix {
    void sky;
    if (fix.valid) this.errors.fillIn(fix);
    return fix;
  }
}
