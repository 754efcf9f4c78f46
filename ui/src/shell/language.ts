/**
 * Under the C locale, WebKitGTK gives "C" as the user's language. That is no language tag, and uPlot
 * throws on it as it loads, which would leave the window blank. This must be imported first.
 */
try {
  Intl.getCanonicalLocales(navigator.language);
} catch {
  Object.defineProperty(navigator, "language", { value: "en" });
}
