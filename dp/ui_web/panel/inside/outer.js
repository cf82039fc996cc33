// The outer frame. It hands the page's first message, with its port, to the inner one.

addEventListener("message", ({ source, data, ports }) => {
  if (source === parent) frames[0]?.postMessage(data, "*", [...ports]);
});
