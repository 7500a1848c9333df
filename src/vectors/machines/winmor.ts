// One WINMOR station, from events to actions. The specification gives no times, so the vectors have no clock: a frame
// is heard in good time, and a timer runs out only where the input says so.
import { z } from 'zod';
import { concatBytes } from '../../core/bytes.js';
import type { LinkAction, LinkEvent } from '../../winmor/arq/events.js';
import { initialLink, type Link, linkOf } from '../../winmor/arq/state.js';
import { step } from '../../winmor/arq/step.js';
import { durationOf, longestOf } from '../../winmor/arq/timers.js';
import { hex } from '../fields.js';
import { defineMachine, type Machine } from '../machine.js';
import { bandwidth, fromNamed, heardFrame, sentFrame, toNamed } from './winmor-frames.js';
import { linkScripts } from './winmor-scripts.js';

/** The seconds between two ticks, and from the end of a frame to the start of its answer. */
const PAUSE = 0.25;

const speed = z.enum(['4fsk-narrow', '4fsk', '4fsk-long', '4psk', '8psk', '16psk']);

const options = z.strictObject({
  callsign: z.string(),
  bandwidth: bandwidth.optional().describe('of the sessions that it answers; 2000 by default'),
  speed: speed.optional().describe('the mode in which it sends; 4psk by default'),
});

const input = z.discriminatedUnion('event', [
  z.strictObject({ event: z.literal('connect'), target: z.string() }),
  z.strictObject({ event: z.literal('write'), data: hex }),
  z.strictObject({ event: z.literal('speed'), speed }).describe('the next ACK finds a shift to this mode required'),
  z.strictObject({ event: z.literal('close') }).describe('disconnect once an idle has been answered with an idle'),
  z.strictObject({ event: z.literal('detect') }).describe('the pilot of a connect request'),
  z.strictObject({
    event: z.literal('frame'),
    frame: heardFrame,
    foreign: z.boolean().optional().describe('it is of another session'),
  }),
  z.strictObject({ event: z.literal('error') }).describe('a frame that fails its sumcheck'),
  z.strictObject({ event: z.literal('silence') }).describe('nothing is heard until the station sends or changes state'),
  z
    .strictObject({ event: z.literal('timeout') })
    .describe('nothing is heard until it changes state; repeats on the way are left out'),
]);

const output = z
  .strictObject({
    state: z.enum([
      'disconnected',
      'connect-pending',
      'connecting',
      'idle',
      'iss',
      'iss-mode-shift',
      'irs',
      'irs-mode-shift',
      'disconnecting',
    ]),
    sent: z
      .strictObject({ frame: sentFrame, repeat: z.boolean().optional().describe('it goes out again if unanswered') })
      .array(),
    delivered: hex.describe('the bytes passed on to the user'),
  })
  .partial();

/** The options of `winmor.link`. */
export type LinkSetup = z.infer<typeof options>;
/** One item of its input. */
export type LinkInput = z.infer<typeof input>;

class Player {
  private link: Link;
  /** Of the last data frame either way, which an ACK answers. */
  private carriers = 1;

  constructor(setup: LinkSetup) {
    this.link = linkOf(initialLink({ speed: '4psk', ...setup }));
  }

  play(item: LinkInput): object {
    const actions = this.actionsFor(item);
    const frames = actions.flatMap((action) => (action.event === 'send' ? [action.frame] : []));
    for (const frame of [...(item.event === 'frame' ? [item.frame] : []), ...frames]) {
      if (frame.kind === 'data') this.carriers = frame.blocks.length;
    }
    return {
      state: this.link.phase,
      sent: frames.map((frame) => ({ frame: toNamed(frame, this.carriers), repeat: this.link.sent?.repeat })),
      delivered: concatBytes(actions.flatMap((action) => (action.event === 'data' ? [action.data] : []))),
    };
  }

  private actionsFor(item: LinkInput): readonly LinkAction[] {
    switch (item.event) {
      case 'frame': {
        const frame = fromNamed(item.frame, this.carriers);
        return this.hear({ ...frame, verified: !item.foreign }, durationOf(frame));
      }
      case 'detect':
        return this.hear({ event: 'detect', kind: 'connect' }, 0);
      case 'error':
        return this.hear(item, longestOf('ack'));
      case 'silence':
      case 'timeout':
        return this.wait(item.event === 'silence');
      default:
        return this.give(item);
    }
  }

  private hear(event: LinkEvent, seconds: number): readonly LinkAction[] {
    const { now, sent } = this.link;
    this.link = { ...this.link, now: Math.max(now, sent?.end ?? 0) + PAUSE + seconds };
    return this.give(event);
  }

  /** Every state but DISCONNECTED ends by itself. */
  private wait(endsAtRepeat: boolean): readonly LinkAction[] {
    for (const { phase } = this.link; phase !== 'disconnected'; ) {
      const actions = this.give({ event: 'tick', now: this.link.now + PAUSE });
      if (this.link.phase !== phase || (endsAtRepeat && actions.length > 0)) return actions;
    }
    return [];
  }

  private give(event: LinkEvent): readonly LinkAction[] {
    const { state, actions } = step(this.link, event);
    this.link = linkOf(state);
    return actions;
  }
}

export const winmorMachines: Machine[] = [
  defineMachine({
    name: 'winmor.link',
    summary:
      "A station's commands, frames heard and timeouts, and for each its next state, frames sent and bytes delivered",
    options,
    input,
    output,
    run(items, setup) {
      const player = new Player(setup);
      return items.map((item) => player.play(item));
    },
    scripts: linkScripts,
  }),
];
