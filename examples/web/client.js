// Runs a model over gRPC-Web. It uses only `fetch`, so it suits a browser as well as Node.
import { createClient } from "@connectrpc/connect";
import { createGrpcWebTransport } from "@connectrpc/connect-web";
import { AnalysisService } from "./generated/dovela/v1/analysis_pb.js";

/**
 * Returns the six displacements of each node, in SI, as maps by analysis, load and node.
 * `document` is `{ name, content }`. `onEvent` sees every event as it comes, and aborting `signal` stops the run.
 */
export async function displacements(baseUrl, document, { onEvent = () => {}, signal } = {}) {
  const service = createClient(AnalysisService, createGrpcWebTransport({ baseUrl }));
  const analyses = new Map();
  let completed = false;
  for await (const { event } of service.run({ source: { case: "document", value: document } }, { signal })) {
    onEvent(event);
    if (event.case === "completed") completed = true;
    if (event.case === "result" && event.value.content.case === "caseResult") {
      // A large case comes in several chunks.
      const chunk = event.value.content.value;
      const nodes = within(within(analyses, event.value.analysis), chunk.load);
      for (const { node, values } of chunk.displacements) nodes.set(node, values);
    }
  }
  if (!completed) throw new Error("the run ended before it was complete");
  return analyses;
}

function within(map, key) {
  if (!map.has(key)) map.set(key, new Map());
  return map.get(key);
}
