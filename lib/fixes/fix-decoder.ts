import { SentenceDecoder, type SentenceDecoderOptions } from '../protocol/sentence-decoder';
import { EpochTracker } from './epoch-tracker';
import { DEFAULT_NAME, type Fix } from './fix';
import { FixBuilder } from './fix-builder';

export interface FixDecoderOptions extends Omit<SentenceDecoderOptions, 'onSentence'> {
  onFix: (fix: Fix) => void;
  name?: string;
}

/** Turns bytes or text into one fix for each epoch, valid or not. It has no timer, so call `flush` at the end. */
export class FixDecoder {
  private readonly tracker: EpochTracker;
  private readonly decoder: SentenceDecoder;

  constructor({ onFix, name = DEFAULT_NAME, ...options }: FixDecoderOptions) {
    const tracker = new EpochTracker(new FixBuilder(name, true, null), onFix);
    this.tracker = tracker;
    this.decoder = new SentenceDecoder({ ...options, onSentence: (sentence) => tracker.add(sentence) });
  }

  push(chunk: Uint8Array | string): void {
    this.decoder.push(chunk);
    this.tracker.endIfComplete();
  }

  flush(): void {
    this.decoder.end();
    this.tracker.flush();
  }
}
