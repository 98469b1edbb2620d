import { addControl, mapButton } from './base-map';
import type { L } from './leaflet';

/** Keeps some bounds in view until the user moves the map, and adds the button that goes back to them. */
export class Follower {
  private readonly button: JQuery;
  private target: L.LatLngBounds | null = null;
  private isFollowing = true;
  private isFitting = false;

  constructor(
    private readonly map: L.Map,
    title: string,
  ) {
    this.button = mapButton('crosshairs', title, () => this.follow(true));
    map.on('dragstart zoomstart', () => this.isFitting || this.follow(false));
    addControl(map, 'topleft', this.button);
    this.follow(true);
  }

  setTarget(bounds: L.LatLngBounds): void {
    this.target = bounds;
    if (this.isFollowing) this.fit();
  }

  follow(isFollowing: boolean): void {
    this.isFollowing = isFollowing;
    this.button.attr('aria-pressed', String(isFollowing));
    if (isFollowing) this.fit();
  }

  /** Moves the map only when necessary, because a map that shifts every second is hard to read. */
  private fit(): void {
    const { map, target } = this;
    if (!target?.isValid() || map.getSize().x === 0) return;
    const padded = target.pad(0.12);
    if (map.getBounds().pad(-0.04).contains(target) && map.getBoundsZoom(padded) - map.getZoom() < 1) return;
    this.isFitting = true;
    map.fitBounds(padded, { animate: false });
    this.isFitting = false;
  }
}
