import type { Sentence } from '../../lib/protocol/sentences';
import { Monitor } from '../../lib/monitor';
import type { Receiver } from '../../lib/receiver';
import type { Fix } from '../../lib/fixes/fix';
import { readProperties } from '../shared/properties';
import { limitsOf, STATUS_PROPERTIES } from '../status/properties';
import type { Snapshot, TrackPoint } from './snapshot';

const MAX_LINES = 60;
const MAX_POINTS = 300;
const POINT_EVERY_MS = 900;
const UNWATCHED_MS = 5000;
const ignore = (): void => undefined;

/** Records what the sidebar shows of one receiver, for as long as someone keeps looking. */
export class LiveView {
  private readonly lines: string[] = [];
  private readonly track: TrackPoint[] = [];
  private pointAt = -Infinity;
  private readonly ownMonitor: Monitor;
  private readonly expiry: NodeJS.Timeout;

  constructor(
    private readonly receiver: Receiver,
    onUnwatched: () => void,
  ) {
    this.ownMonitor = new Monitor(receiver, limitsOf(readProperties(STATUS_PROPERTIES, {})), {
      report: ignore,
      alarm: ignore,
    });
    receiver.connection.on('sentence', this.onSentence).on('fix', this.onFix);
    this.expiry = setTimeout(() => {
      this.ownMonitor.stop();
      receiver.connection.off('sentence', this.onSentence).off('fix', this.onFix);
      onUnwatched();
    }, UNWATCHED_MS);
  }

  snapshot(): Snapshot {
    this.expiry.refresh();
    const { connection, connector, commander, device, keeper, monitors, isInUse } = this.receiver;
    // A status node's alarms are by the user's own limits, and have been watched for longer.
    const [monitor = this.ownMonitor] = monitors;
    const { report } = monitor.reporter;
    return {
      isSimulated: connector.kind === 'simulator',
      isInUse,
      takesQueries: commander.unsupported === null && device.mute === null,
      fault: connection.faultText,
      baudRate: connection.line.isAdjustable ? connection.line.settings.baudRate : null,
      fix: report.fix && device.lastFix,
      report,
      drifted: keeper.drifted,
      track: this.track,
      lines: this.lines,
    };
  }

  private readonly onSentence = ({ raw }: Sentence): void => {
    if (this.lines.push(raw) > MAX_LINES) this.lines.shift();
  };

  private readonly onFix = ({ lat, lon }: Fix): void => {
    if (lat === null || lon === null || performance.now() - this.pointAt < POINT_EVERY_MS) return;
    this.pointAt = performance.now();
    if (this.track.push([lat, lon]) > MAX_POINTS) this.track.shift();
  };
}
