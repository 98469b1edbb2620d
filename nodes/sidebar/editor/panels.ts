import { t } from '../../editor/red';
import type { Snapshot } from '../snapshot';
import { RawLines } from './raw-lines';
import { signalBars, skyPlot } from './satellites';
import { alarmList, note, overview, settings, statusBits } from './tables';
import { trackPlot } from './track';

type Content = JQuery | SVGElement;

interface Panel {
  title: string;
  startsOpen: boolean;
  draw(snapshot: Snapshot): Content[];
}

function ofSatellites(draw: (satellites: NonNullable<Snapshot['fix']>['satellites']) => Content[]): Panel['draw'] {
  return ({ fix }) => (fix?.satellites.length ? draw(fix.satellites) : [note(t('sidebar.noSatellites'))]);
}

const PANELS: Panel[] = [
  { title: 'sidebar.position', startsOpen: true, draw: overview },
  { title: 'sidebar.alarms', startsOpen: true, draw: alarmList },
  {
    title: 'sidebar.sky',
    startsOpen: true,
    draw: ofSatellites((satellites) => [skyPlot(satellites), note(t('sidebar.legend'))]),
  },
  { title: 'sidebar.signals', startsOpen: true, draw: ofSatellites(signalBars) },
  {
    title: 'sidebar.track',
    startsOpen: true,
    draw: ({ track }) => [track.length > 0 ? trackPlot(track) : note(t('sidebar.noTrack'))],
  },
  { title: 'sidebar.statusBits', startsOpen: false, draw: (snapshot) => [statusBits(snapshot)] },
  { title: 'sidebar.settings', startsOpen: false, draw: (snapshot) => [settings(snapshot)] },
];

function section(title: string, isOpen: boolean, body: JQuery): JQuery {
  return $('<details>')
    .prop('open', isOpen)
    .append($('<summary>').text(t(title)), body.addClass('geos-panel'));
}

/** The sidebar's sections, for one receiver. */
export class Panels {
  readonly element = $('<div>');
  private readonly bodies = PANELS.map(({ title, startsOpen }) => {
    const body = $('<div>');
    this.element.append(section(title, startsOpen, body));
    return body;
  });
  private readonly rawLines = new RawLines();

  constructor() {
    this.element.append(section('sidebar.rawLines', false, this.rawLines.element));
  }

  /** Lines that were held still must not pass for another receiver's. */
  resume(): void {
    this.rawLines.setPaused(false);
  }

  show(snapshot: Snapshot): void {
    PANELS.forEach((panel, at) => {
      const [body, fresh] = [this.bodies[at], $('<div>').append(...panel.draw(snapshot))];
      // Left alone when unchanged, so that its text can be selected.
      if (fresh.html() !== body.html()) body.empty().append(fresh.contents());
    });
    this.rawLines.show(snapshot.lines);
  }
}
