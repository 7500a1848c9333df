// An error as one line, "code: message", so that a test checks both at once.

const lineOf = (error) => `${error.code}: ${error.message}`;

/** The error of a decoder's result. */
export const failureOf = (result) => (result.ok ? 'no failure' : lineOf(result.error));

/** The error that a call throws. */
export function thrownBy(call: () => unknown) {
  try {
    call();
  } catch (error) {
    return lineOf(error);
  }
  return 'nothing thrown';
}

/** The errors among some events. */
export const errorsIn = (events) => events.filter(({ error }) => error).map(({ error }) => lineOf(error));
