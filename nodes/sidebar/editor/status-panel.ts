import type { Config, Status } from '../../../lib/protocol/words';
import { t } from '../../editor/red';
import type { Snapshot } from '../snapshot';
import { type Content, heading, formatValue, note, notice, table } from './parts';

type Groups<Fields> = Record<string, (keyof Fields & string)[]>;

// prettier-ignore
const STATUS_GROUPS: Groups<Status> = {
  'sidebar.group.radio': ['antenna', 'agcGpsOk', 'agcGlonassOk', 'pllOk'],
  'sidebar.group.solution': ['fixAvailable', 'hadFix', 'twoDimensional', 'extrapolated', 'stationary', 'averaging', 'positionMatchesReference'],
  'sidebar.group.corrections': ['differential', 'sbasUsed', 'rtcmUsed'],
  'sidebar.group.learnt': ['timeDecoded', 'dateDecoded', 'timeScaleRestored', 'ionoUtcAvailable', 'almanacGps', 'almanacGlonass', 'almanacGalileo', 'almanacQzss'],
  'sidebar.group.hardware': ['rtcOk', 'backupRamOk', 'settingsLoaded', 'flashWriting', 'active'],
};

/** The model, the rate and power saving are omitted, because other panels show them. */
// prettier-ignore
const CONFIG_GROUPS: Groups<Config> = {
  'sidebar.group.solution': ['dynamics', 'kalmanFilter', 'smoothedSolution', 'raim', 'allow2d', 'allow2dFirstFix', 'fixedPosition', 'datum'],
  'sidebar.group.systems': ['gps', 'glonass', 'galileo', 'qzss', 'sbas', 'searchUnusedSystems'],
  'sidebar.group.corrections': ['differentialAllowed', 'useUncorrectedSatellites', 'sbasAutoPrn', 'sbasTestMode'],
  'sidebar.group.pulse': ['pps', 'ppsPolarity', 'ppsTimeScale'],
  'sidebar.group.hardware': ['antennaPower', 'powerSaveMode', 'smoothedRawOutput'],
};

function wrongBits(status: Status, { report }: Snapshot): (keyof Status)[] {
  const isWrong: Partial<Record<keyof Status, boolean>> = {
    antenna: status.antenna === 'disconnected' || status.antenna === 'overloaded',
    pllOk: !status.pllOk,
    agcGpsOk: !status.agcGpsOk && report.config?.gps,
    agcGlonassOk: !status.agcGlonassOk && report.config?.glonass,
    fixAvailable: !status.fixAvailable,
    twoDimensional: status.twoDimensional && status.fixAvailable,
    extrapolated: status.extrapolated,
    positionMatchesReference: report.alarms.includes('position-mismatch'),
    rtcOk: !status.rtcOk,
    backupRamOk: !status.backupRamOk,
  };
  return (Object.keys(isWrong) as (keyof Status)[]).filter((name) => isWrong[name]);
}

function grouped<Fields extends Status | Config>(groups: Groups<Fields>, fields: Fields, names: string): Content[] {
  return Object.entries(groups).flatMap(([title, members]) => [
    heading(title),
    table(members.map((name) => [t(`${names}.${name}`), formatValue(fields[name] as string | boolean | null)])),
  ]);
}

export function whyUnknown({ takesQueries, report }: Snapshot): JQuery {
  return note(
    t(!takesQueries ? 'sidebar.noQueries' : report.link === 'connected' ? 'sidebar.asking' : 'sidebar.noData'),
  );
}

export function statusBits(snapshot: Snapshot): Content[] {
  const { status } = snapshot.report;
  if (!status) return [whyUnknown(snapshot)];
  const wrong = wrongBits(status, snapshot).map((name) =>
    notice('warning', `${t(`bit.${name}`)}: ${formatValue(status[name]) ?? ''}`),
  );
  return [
    ...(wrong.length > 0 ? wrong : [notice('good', t('sidebar.bitsWell'))]),
    ...grouped(STATUS_GROUPS, status, 'bit'),
  ];
}

export function otherSettings(snapshot: Snapshot): Content[] {
  const { config } = snapshot.report;
  return config
    ? [note(t('sidebar.otherSettingsNote')), ...grouped(CONFIG_GROUPS, config, 'config')]
    : [whyUnknown(snapshot)];
}
