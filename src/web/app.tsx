// The shell: the views, the address that picks one, and files that are dropped or chosen.
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { addressOf, type FrameText, readAddress, VIEWS, type View } from './address.js';
import { CaptureView } from './capture/view.js';
import { FrameView } from './frame/view.js';
import { Notice } from './parts/controls.js';
import { Theme, useTheme } from './parts/theme.js';
import { RecordingView } from './recording/view.js';
import { common } from './remote.js';
import { messageOf } from './text.js';
import type { Source } from './worker/source.js';

const TITLES: Readonly<Record<View, string>> = { frame: 'Frame', recording: 'Recording', capture: 'Capture' };

export function App(): VNode {
  const [address, setAddress] = useState(() => readAddress(location.hash));
  const [sources, setSources] = useState<Partial<Record<View, Source>>>({});
  const [theme, flipTheme] = useTheme();
  const picker = useRef<HTMLInputElement>(null);
  // A view that has been seen stays in the page, so that Back finds it as it was left.
  const kept = useRef<{ seen: Set<View>; frame?: FrameText }>({ seen: new Set() }).current;
  const { view, problem } = address;
  kept.seen.add(view);
  if (view === 'frame') kept.frame = address.frame;

  /** An edit takes the place of the address, so that Back does not go through every key that was pressed. */
  function go(hash: string, isEdit = false): void {
    setAddress(readAddress(hash));
    try {
      if (hash !== location.hash) history[isEdit ? 'replaceState' : 'pushState'](null, '', hash);
    } catch {
      // Safari refuses many changes in a short time. The next one that it takes catches up.
    }
  }

  const hashOf = (each: View): string => (each === 'frame' && kept.frame ? addressOf(kept.frame) : `#view=${each}`);
  const show = (each: View, source: Source): void => setSources((before) => ({ ...before, [each]: source }));

  async function open(files: File[]): Promise<void> {
    if (files.length === 0) return;
    try {
      const target = (await common.call('viewFor', files)) ?? (view === 'capture' ? view : 'recording');
      show(target, { files });
      go(hashOf(target));
    } catch (error) {
      setAddress({ ...address, problem: messageOf(error) });
    }
  }

  const isDragging = useDrop(open);
  useEffect(() => {
    window.onhashchange = () => setAddress(readAddress(location.hash));
    window.onhashchange(new HashChangeEvent('hashchange'));
  }, []);
  useEffect(() => {
    document.title = `${TITLES[view]} · airwire workbench`;
    // A link that led here is now hidden, and the keyboard would start from nowhere.
    const focused = document.activeElement;
    if (kept.seen.size > 1 && (focused === document.body || focused?.closest('[hidden]')))
      document.getElementById(view)?.focus();
  }, [view]);

  return (
    <Theme.Provider value={theme}>
      <header>
        <h1>
          airwire <span>workbench</span>
        </h1>
        <nav aria-label="Views">
          {VIEWS.map((each) => (
            <a key={each} href={hashOf(each)} aria-current={each === view ? 'page' : undefined}>
              {TITLES[each]}
            </a>
          ))}
        </nav>
        <span class="hint">Drop a WAV, IQ, symbol or pcap file anywhere</span>
        <button type="button" class="primary" onClick={() => picker.current?.click()}>
          Open file
        </button>
        <input
          ref={picker}
          type="file"
          multiple
          hidden
          onChange={({ currentTarget: input }) => {
            void open([...(input.files ?? [])]);
            input.value = '';
          }}
        />
        <button type="button" onClick={flipTheme} aria-label={`${theme === 'dark' ? 'Light' : 'Dark'} theme`}>
          {theme === 'dark' ? 'Light' : 'Dark'}
        </button>
      </header>
      <main class={isDragging ? 'dragging' : undefined}>
        {problem && <Notice tone="bad">{problem}</Notice>}
        {[...kept.seen].map((each) => {
          const shared = { source: sources[each], onSource: (source: Source) => show(each, source) };
          return (
            <section key={each} id={each} aria-label={TITLES[each]} hidden={each !== view} tabIndex={-1}>
              {each === 'frame' && <FrameView frame={kept.frame} go={go} />}
              {each === 'recording' && <RecordingView {...shared} />}
              {each === 'capture' && <CaptureView {...shared} isShown={each === view} />}
            </section>
          );
        })}
      </main>
    </Theme.Provider>
  );
}

/** Takes the files that are dropped anywhere on the page, and tells whether some are being held over it. */
function useDrop(take: (files: File[]) => void): boolean {
  const [isDragging, setDragging] = useState(false);
  window.ondragover = (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    setDragging(true);
  };
  window.ondragleave = (event) => event.relatedTarget ?? setDragging(false);
  window.ondrop = (event) => {
    setDragging(false);
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    take([...event.dataTransfer.files]);
  };
  return isDragging;
}
