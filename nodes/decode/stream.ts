import { systemClock, Timer } from '../../lib/clock';
import type { Reject } from '../../lib/protocol/framer';
import { type NoiseCause, NoiseSniffer } from '../../lib/protocol/noise';
import type { Sentence } from '../../lib/protocol/sentences';
import { FixFilter } from '../../lib/fixes/fix-filter';
import { QUIET_MS } from '../../lib/fixes/epoch-tracker';
import { Pipeline } from '../../lib/fixes/pipeline';
import { type Message, topicOf } from '../shared/runtime';
import type { Input } from './input';
import type { DecodeOptions } from './properties';

export interface StreamSink {
  isWanted(sentence: Sentence): boolean;
  /** A deep copy, for the properties that results keep. */
  clone(message: Message): Message;
  result(message: Message): void;
  refused(message: Message): void;
  noNmea(cause: NoiseCause, name: string): void;
}

/** How much input with no sentence in it is enough to name a cause: when it pauses, as it comes, or in any case. */
const ENOUGH_BYTES = { atPause: 64, specific: 4096, any: 65_536 };
const LINE_END = Buffer.from('\n');

/** One topic's bytes on their way to messages. */
export class Stream {
  private readonly pipeline: Pipeline;
  private rest: Message = {};
  private restIsFlat = true;
  /** Dropped at the first sentence, or after the one warning. */
  private doubt: { sniffer: NoiseSniffer; quiet: Timer } | null = {
    sniffer: new NoiseSniffer(),
    quiet: new Timer(systemClock),
  };

  constructor(
    readonly name: string,
    options: DecodeOptions,
    private readonly sink: StreamSink,
  ) {
    const filter = new FixFilter(options);
    const onSentence = (sentence: Sentence): void => {
      if (sink.isWanted(sentence)) sink.result(this.wrap(options.output === 'raw' ? `${sentence.raw}\r\n` : sentence));
    };
    this.pipeline = new Pipeline({
      name,
      checksum: options.checksum,
      clock: systemClock,
      listSatellites: options.satellites,
      onReject: (reject) => this.onReject(reject),
      ...(options.output === 'fix'
        ? { onFix: (fix) => filter.passes(fix) && sink.result(this.wrap(fix)) }
        : { onSentence }),
    });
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

  private onReject(reject: Reject): void {
    if (reject.reason === 'no-checksum') this.doubt?.sniffer.noteMissingChecksum();
    this.sink.refused(this.wrap(reject));
  }

  /** Ordinary text may be a log's title, so it is named as a cause only with `evenText`. */
  private judge(evenText: boolean): void {
    if (this.doubt === null || this.doubt.sniffer.isBlank) return;
    const { cause } = this.doubt.sniffer;
    const { sentences, refused } = this.pipeline.counters;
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
