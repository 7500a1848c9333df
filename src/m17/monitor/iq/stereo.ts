import { renewing, type Stage } from '../../../core/stage.js';

/**
 * Listens to two channels that may be stereo audio or IQ. Noise looks the same in both, but M17 decodes as only one of
 * them. So both stages get the samples until one gives an event, and that one goes on alone.
 */
export function audioOrIq<Event>(
  asAudio: Stage<Float32Array, Event[]>,
  asIq: Stage<Float32Array, Event[]>,
): Stage<Float32Array, Event[]> {
  return renewing(() => {
    let chosen: Stage<Float32Array, Event[]> | undefined;
    function run(step: (stage: Stage<Float32Array, Event[]>) => Event[]): Event[] {
      if (chosen) return step(chosen);
      for (const stage of [asAudio, asIq]) {
        const events = step(stage);
        if (events.length === 0) continue;
        chosen = stage;
        (stage === asIq ? asAudio : asIq).flush();
        return events;
      }
      return [];
    }
    return { push: (samples) => run((stage) => stage.push(samples)), flush: () => run((stage) => stage.flush()) };
  });
}
