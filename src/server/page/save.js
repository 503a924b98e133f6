// Saves the plan as a file. The server writes it, from the request whose answer is on show.
import { Problem, call } from "./client.js";
import { byId, element, say } from "./dom.js";
import { SOLVE_PATH } from "./request.js";

/** Time for the browser to begin the download. */
const KEEP_URL_MS = 60000;

/** @param {object} request */
function asTable(request) {
  return call(SOLVE_PATH, null, JSON.stringify({ ...request, include: undefined }), "text/csv");
}

/** @param {object} request */
async function asGeoJson(request) {
  const body = JSON.stringify({ ...request, include: ["geometry"] });
  const answer = await call(SOLVE_PATH, null, body);
  return new Blob([JSON.stringify(answer.geometry)], { type: "application/geo+json" });
}

/** @param {string} body of the request */
export function offerToSave(body) {
  say("save-error", "");
  for (const [extension, write] of Object.entries({ csv: asTable, geojson: asGeoJson })) {
    byId(`save-${extension}`).onclick = async () => {
      try {
        const link = element("a", "");
        link.href = URL.createObjectURL(await write(JSON.parse(body)));
        link.download = `plan.${extension}`;
        link.click();
        setTimeout(() => URL.revokeObjectURL(link.href), KEEP_URL_MS);
        say("save-error", "");
      } catch (error) {
        say("save-error", `Not saved. ${error instanceof Problem ? error.message : error}`);
      }
      say("notice", "");
    };
  }
}
