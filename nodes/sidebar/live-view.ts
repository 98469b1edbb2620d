import { Timer } from '../../lib/util/clock';
import type { Fix } from '../../lib/fixes/fix';
import type { Reject } from '../../lib/protocol/framer';
import type { Sentence } from '../../lib/protocol/sentences';
import type { Receiver } from '../../lib/receiver';
import { currentSettings, settingsOf } from './current-settings';
import { type Assessment, IDLE_MS } from './health-watch';
import type { Snapshot } from './snapshot';
import { RecentTrack } from './recent-track';

/** Each snapshot carries the latest good and rejected lines, so these bound its size. */
const MAX_LINES = 60;
const MAX_REFUSED = 20;
/** While no sentence arrives, the latest bytes are shown instead, so that the user can recognize a wrong speed. */
const NOISE = { bytes: 80, shownForMs: 3000 };
/**
 * The track gets one point a second. This is a little less, so that jitter does not skip the fixes of a 1 Hz receiver.
 */
const POINT_EVERY_MS = 900;

/** Records what the sidebar shows of one receiver, until the sidebar stops asking. */
export class LiveView {
  private readonly lines: string[] = [];
  private readonly refused: Snapshot['refused'] = [];
  private readonly track = new RecentTrack();
  private latestBytes = { text: '', at: -Infinity };
  private pointAt = -Infinity;
  private readonly expiry: Timer;

  constructor(
    private readonly receiver: Receiver,
    private readonly onStopped: () => void,
  ) {
    this.listen('on');
    this.expiry = new Timer(receiver.clock);
  }

  snapshot(assessment: Assessment): Snapshot {
    this.expiry.start(IDLE_MS, () => this.stop());
    const { receiver, track, latestBytes } = this;
    const { connection, connector, commander, device, reconciler } = receiver;
    const { reporter } = assessment.monitor;
    const { report } = reporter;
    const settings = currentSettings(receiver);
    // `kept` are the settings that the user has configured. One whose current value is unknown does not differ.
    const differing = reconciler.kept.filter(({ key, value }) => (settings[key] ?? value) !== value);
    const isNoise = connection.state !== 'connected' && receiver.clock.now() - latestBytes.at < NOISE.shownForMs;
    return {
      isSimulated: connector.kind === 'simulator',
      isInUse: receiver.isInUse,
      takesQueries: commander.unsupported === null && device.unanswered === null,
      unsupported: commander.unsupported?.text ?? null,
      fault: connection.faultText,
      baudRate: connection.link.isAdjustable ? connection.link.settings.baudRate : null,
      lineUse: receiver.lineUse,
      ...this.position(assessment),
      report,
      alarms: reporter.activeAlarms,
      settings,
      kept: settingsOf(reconciler.kept),
      drifted: report.alarms.includes('settings-drift') ? differing.map(({ mnemonic }) => mnemonic) : [],
      simulatedFaults: receiver.simulatedFaults,
      track: track.points,
      parked: track.parked,
      lines: this.lines,
      refused: this.refused,
      noise: isNoise ? latestBytes.text : null,
    };
  }

  private position({ verdict, isFresh, gate }: Assessment): Pick<Snapshot, 'verdict' | 'fix' | 'oldPosition' | 'held'> {
    const { device, clock } = this.receiver;
    const { lastFix: fix } = device;
    const age = (clock.now() - (device.observer.positions.fixAt ?? 0)) / 1000;
    const { lat = null, lon = null } = fix ?? {};
    return {
      verdict,
      fix: isFresh ? fix : null,
      oldPosition: isFresh || lat === null || lon === null ? null : { lat, lon, age },
      held: gate?.explanation ?? null,
    };
  }

  stop(): void {
    this.expiry.stop();
    this.listen('off');
    this.onStopped();
  }

  private listen(turn: 'on' | 'off'): void {
    const { connection } = this.receiver;
    connection[turn]('bytes', this.onBytes);
    connection[turn]('sentence', this.onSentence);
    connection[turn]('reject', this.onReject);
    connection[turn]('fix', this.onFix);
  }

  private readonly onBytes = (chunk: Uint8Array): void => {
    if (this.receiver.connection.state === 'connected') return;
    const text = this.latestBytes.text + String.fromCharCode(...chunk.subarray(-NOISE.bytes));
    this.latestBytes = { text: text.slice(-NOISE.bytes), at: this.receiver.clock.now() };
  };

  private readonly onSentence = ({ raw }: Sentence): void => {
    this.latestBytes.at = -Infinity;
    if (this.lines.push(raw) > MAX_LINES) this.lines.shift();
  };

  private readonly onReject = (reject: Reject): void => {
    const time = new Date(this.receiver.clock.date()).toISOString();
    if (this.refused.push({ ...reject, time }) > MAX_REFUSED) this.refused.shift();
  };

  private readonly onFix = (fix: Fix): void => {
    const { lat, lon } = fix.wgs84 ?? fix;
    const now = this.receiver.clock.now();
    // A fix that has jumped implausibly far would distort the track.
    if (lat === null || lon === null || fix.doubts.includes('jump') || now - this.pointAt < POINT_EVERY_MS) return;
    this.pointAt = now;
    this.track.add({ lat, lon }, fix, now);
  };
}
