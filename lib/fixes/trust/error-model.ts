import type { GST } from '../../protocol/sentences/gst';
import type { Fix } from '../fix';

/** Gives a valid fix the metres that hold the truth 95 times in 100. */
export class ErrorModel {
  private gst: GST | null = null;

  addGst(sentence: GST): void {
    this.gst = sentence;
  }

  fillIn(fix: Fix): void {
    const gst = this.gst?.timeOfDay === fix.timeOfDay ? this.gst : null;
    if (gst?.latError && gst.lonError) {
      fix.horizontalError = 2 * Math.hypot(gst.latError, gst.lonError);
      fix.verticalError = gst.altError && 1.96 * gst.altError;
      fix.errorSource = 'receiver';
    } else if (fix.hdop) {
      const perDop = fix.quality === 'rtk-fixed' ? 0.05 : 15;
      fix.horizontalError = perDop * fix.hdop;
      fix.verticalError = fix.vdop && 1.5 * perDop * fix.vdop;
      fix.errorSource = 'estimate';
    }
  }
}
