import type { Zone } from '../../lib/motion/zones';
import type { ReceiverEntry } from '../sidebar/snapshot';
import type { SourceList } from '../sidebar/source-list';

export const READ_TIMEOUT_MS = 10_000;

/** The URL must be relative, so that the editor adds its login token and its root path. */
export const ajax = <Answer>(settings: JQuery.AjaxSettings): Promise<Answer> =>
  Promise.resolve<Answer>($.ajax(settings));

export function getJson<Answer>(url: string, data?: object): Promise<Answer> {
  return ajax({ url, data, dataType: 'json', cache: false, timeout: READ_TIMEOUT_MS });
}

export const listSources = (query: { filter?: string; node?: string } = {}): Promise<SourceList> =>
  getJson('geos/sources', query);

export const listReceivers = (): Promise<ReceiverEntry[]> => getJson('geos/receivers');

export const listZones = (): Promise<Zone[]> => getJson('geos/zones');
