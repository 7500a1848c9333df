import { createContext } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';

type ThemeName = 'light' | 'dark';

/** A canvas is drawn again when this changes. */
export const Theme = createContext<ThemeName>('light');

const prefersDark = matchMedia('(prefers-color-scheme: dark)');

/** The system's theme, and a function that changes to the other until the system's does. */
export function useTheme(): [ThemeName, () => void] {
  const [isDark, setDark] = useState(prefersDark.matches);
  const theme = isDark ? 'dark' : 'light';
  prefersDark.onchange = ({ matches }) => setDark(matches);
  useLayoutEffect(() => {
    document.documentElement.dataset.theme = theme;
  }, [theme]);
  return [theme, () => setDark(!isDark)];
}
