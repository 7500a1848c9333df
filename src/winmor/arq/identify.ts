// The optional Morse identification of rule 1.4. The rule names only the station that answers a disconnect request;
// here the other identifies too, and so does one whose call or request goes unanswered.
import { morseSeconds } from '../../dsp/morse.js';
import type { Move, Outcome } from './moves.js';
import type { Link } from './state.js';

const WPM = 20;
/** The seconds of silence before a callsign. */
const PAUSE = 0.5;

/** Sends the callsign after the station's last frame. */
export const identify: Move = (link) => identifyIn(link, PAUSE);

/** Sends the callsign once the peer, which has just sent ACK(0), has had the time to send its own. */
export const identifyAfterPeer: Move = (link) =>
  identifyIn(link, PAUSE + morseSeconds(withoutSsid(link.session.peer), WPM) + PAUSE);

function identifyIn(link: Link, seconds: number): Outcome {
  const { now, sent, settings } = link;
  if (!settings.morseId || !sent) return { state: link, actions: [] };
  const text = withoutSsid(settings.callsign);
  const start = Math.max(now, sent.end) + seconds;
  const end = start + morseSeconds(text, WPM);
  return { state: { ...link, sent: { ...sent, end } }, actions: [{ event: 'identify', text, wpm: WPM, start, end }] };
}

function withoutSsid(callsign: string): string {
  return callsign.split('-')[0];
}
