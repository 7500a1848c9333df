import fc from 'fast-check';

export const callsigns = fc
  .tuple(fc.stringMatching(/^[A-Z0-9]{1,7}$/), fc.nat(15))
  .map(([name, ssid]) => (ssid > 0 ? `${name}-${ssid}` : name));

export const sessionIds = fc.nat(0xffff);

export const seeds = fc.nat(0xffffffff);
