import { type Clock, Timer } from '../../lib/util/clock';
import type { Reject } from '../../lib/protocol/framer';
import { type NoiseCause, NoiseSniffer } from '../../lib/protocol/noise';
import type { Sentence } from '../../lib/protocol/sentences';
import type { Fix } from '../../lib/fixes/fix';
import { QUIET_MS } from '../../lib/fixes/epoch-tracker';
import { Pipeline } from '../../lib/fixes/pipeline';
import { claimsFix, type Placed, type Tagged } from '../../lib/protocol/tagged';
import type { FixGate, FixGates } from '../shared/fix-gates';
import { type Message, topicOf } from '../shared/runtime';
import type { Input } from './input';
import type { DecodeOptions } from './properties';
import { isReport } from './same-device';

export interface StreamSink {
  gates: FixGates;
  isWanted(sentence: Sentence): boolean;
  /** A deep copy, for the properties that results keep. */
  clone(message: Message): Message;
  result(message: Message): void;
  refused(message: Message): void;
  noNmea(cause: NoiseCause, name: string): void;
  onlyBadFields(example: Reject, name: string): void;
}

/** How much input with no sentence in it is enough to name a cause: when it pauses, as it comes, or in any case. */
const ENOUGH_BYTES = { atPause: 64, specific: 4096, any: 65_536 };
const ENOUGH_BAD_FIELDS = 3;
const LINE_END = Buffer.from('\n');

/** One topic's or sender's bytes on their way to messages. */
export class Stream {
  lastReport: Tagged | null = null;
  lastPosition: Placed | null = null;
  private readonly pipeline: Pipeline;
  private readonly gate: FixGate;
  private rest: Message = {};
  private restIsFlat = true;
  /** Dropped at the first sentence, or after the one warning. */
  private doubt: { sniffer: NoiseSniffer; quiet: Timer; badField?: Reject } | null;

  constructor(
    readonly name: string,
    options: DecodeOptions,
    private readonly sink: StreamSink,
    clock: Clock,
  ) {
    this.doubt = { sniffer: new NoiseSniffer(), quiet: new Timer(clock) };
    this.gate = sink.gates.open(name);
    const onSentence = (sentence: Sentence): void => {
      if (isReport(sentence)) {
        this.lastReport = sentence;
        if (claimsFix(sentence)) this.lastPosition = sentence;
      }
      if (options.output === 'fix' || !sink.isWanted(sentence)) return;
      sink.result(this.wrap(options.output === 'raw' ? `${sentence.raw}\r\n` : sentence));
    };
    this.pipeline = new Pipeline({
      name,
      checksum: options.checksum,
      clock,
      listSatellites: options.satellites,
      onReject: (reject) => this.onReject(reject),
      onSentence,
      onFix: options.output === 'fix' ? (fix) => this.onFix(fix) : undefined,
    });
  }

  get inSentence(): boolean {
    return this.pipeline.inSentence;
  }

  takeUnfinished(): Uint8Array {
    return this.pipeline.takeUnfinished();
  }

  putBack(unfinished: Uint8Array): void {
    this.pipeline.push(unfinished);
  }

  /** A stream whose next bytes wait in the backlog is not quiet, however long they wait. */
  holdOpen(): void {
    this.pipeline.stop();
  }

  read(slice: Uint8Array, { rest }: Input): void {
    if (rest !== this.rest) this.keep(rest);
    this.pipeline.push(slice);
    if (this.doubt === null) return;
    if (this.pipeline.sentenceCount > 0) return this.dropDoubt();
    const { sniffer } = this.doubt;
    sniffer.push(slice);
    if (sniffer.bytes >= ENOUGH_BYTES.specific) this.judge(sniffer.bytes >= ENOUGH_BYTES.any);
  }

  finish({ lacksLineEnd, moreComing, flush }: Input, moreInHand: boolean): void {
    if (lacksLineEnd) this.pipeline.push(LINE_END);
    if (flush) return this.flush();
    if (moreInHand) return;
    this.pipeline.pause(moreComing);
    const bytes = this.doubt?.sniffer.bytes ?? 0;
    if (bytes >= ENOUGH_BYTES.atPause) this.doubt?.quiet.start(QUIET_MS, () => this.judge(!this.pipeline.inSentence));
  }

  flush(): void {
    this.pipeline.flush();
    this.judge(true);
  }

  stop(): void {
    this.pipeline.stop();
    this.gate.close();
    this.dropDoubt();
  }

  private keep(rest: Message): void {
    this.rest = rest;
    if (topicOf(rest) === null) rest.topic = this.name;
    this.restIsFlat = true;
    for (const key in rest) this.restIsFlat &&= typeof rest[key] !== 'object';
  }

  private wrap(payload: unknown): Message {
    return { payload, ...(this.restIsFlat ? this.rest : this.sink.clone({ ...this.rest })) };
  }

  private onFix(fix: Fix): void {
    const passed = this.gate.pass(fix);
    if (passed) this.sink.result(this.wrap(passed));
  }

  private onReject(reject: Reject): void {
    if (reject.reason === 'field' && this.doubt !== null) this.doubt.badField ??= reject;
    if (reject.reason === 'no-checksum') this.doubt?.sniffer.noteMissingChecksum();
    this.sink.refused(this.wrap(reject));
  }

  /** Ordinary text may be a log's title, so it is named as a cause only with `evenText`. */
  private judge(evenText: boolean): void {
    if (this.doubt === null || this.doubt.sniffer.isBlank) return;
    const { sniffer, badField } = this.doubt;
    const { cause } = sniffer;
    const { sentences, refused } = this.pipeline.counters;
    // A checksum that holds is no noise. One bad line at the start is no cause for a warning either.
    if (badField && sentences === 0) {
      if (refused.field < ENOUGH_BAD_FIELDS) return;
      this.dropDoubt();
      return this.sink.onlyBadFields(badField, this.name);
    }
    // Damaged sentences are NMEA all the same, and output 2 tells of them.
    const sawNmea = sentences > 0 || (cause === 'not-nmea' && Object.values(refused).some((count) => count > 0));
    if (!sawNmea && cause === 'not-nmea' && !evenText) return;
    this.dropDoubt();
    if (!sawNmea) this.sink.noNmea(cause, this.name);
  }

  private dropDoubt(): void {
    this.doubt?.quiet.stop();
    this.doubt = null;
  }
}
