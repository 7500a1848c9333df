// The workbench. This side only draws: all calls of the library are in worker/, which `Remote` reaches by messages.
import { render } from 'preact';
import { App } from './app.js';

render(<App />, document.getElementById('app') as HTMLElement);
