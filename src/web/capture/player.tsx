import type { VNode } from 'preact';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { Notice } from '../parts/controls.js';
import { Progress, useOpening } from '../parts/opening.js';
import { SaveButtons } from '../parts/save.js';
import type { StreamDetail } from '../worker/capture.js';
import type { Source } from '../worker/source.js';

/** Plays a call. Its speech is decoded only at the first press. Times are those of the track that is shown. */
export function Player(props: {
  source: Source;
  sound: NonNullable<StreamDetail['sound']>;
  /** Where to play from, whenever this changes. */
  cue: { readonly time: number };
  isShown: boolean;
  onTime(time?: number): void;
}): VNode {
  const { source, sound, cue, isShown, onTime } = props;
  const [asked, setAsked] = useState<Source>();
  const [isPlaying, setPlaying] = useState(false);
  const audio = useRef<HTMLAudioElement>(null);
  const opening = useOpening(asked, (remote) => remote.call('makeSound', source, sound.name));
  const saved = opening.opened?.value;
  const url = useMemo(() => saved && URL.createObjectURL(saved.blob), [saved]);

  function toggle(): void {
    const element = audio.current;
    if (!element) setAsked({ ...source });
    // A pause that comes before the sound has started rejects this, which is no fault.
    else if (element.paused) element.play().catch(() => {});
    else element.pause();
  }
  useEffect(() => {
    if (audio.current) audio.current.currentTime = cue.time > 0 ? sound.lead + cue.time : 0;
  }, [cue, url]);
  useEffect(() => {
    if (!url) return undefined;
    if (isShown) toggle();
    return () => {
      URL.revokeObjectURL(url);
      onTime();
    };
  }, [url]);
  useEffect(() => {
    if (!isShown) audio.current?.pause();
  }, [isShown]);

  return (
    <>
      <button type="button" class="primary" onClick={toggle}>
        {isPlaying ? 'Pause' : sound.isCall ? 'Play the call, both sides' : 'Play the call'}
      </button>
      <Progress label="Decoding the speech" opening={opening} />
      {opening.error && <Notice tone="bad">{opening.error}</Notice>}
      {saved && [
        // biome-ignore lint/a11y/useMediaCaption: nobody has the words of a captured call
        <audio
          key="sound"
          ref={audio}
          src={url}
          onPlay={() => setPlaying(true)}
          onPause={() => setPlaying(false)}
          onTimeUpdate={({ currentTarget }) => onTime(currentTarget.currentTime - sound.lead)}
        />,
        <SaveButtons key="save" labels={['Save WAV']} make={async () => saved} />,
      ]}
    </>
  );
}
