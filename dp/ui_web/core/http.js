// Requests to /api/v1.

import { tr } from "./language.js";

const PATIENCE_MS = 15000;
const SLOWEST_BYTES_PER_MS = 50; // The server's own minimum rate.

export class ApiError extends Error {
  /** @param {number} status 0 if dp did not answer. @param {string} reason */
  constructor(status, reason) {
    super(reason);
    this.status = status;
  }
}

/**
 * @param {string} path
 * @param {object | string} [body] Makes it a POST. Text and blobs go as they are, and anything else as JSON.
 * @returns {Promise<any>}
 */
export async function request(path, body) {
  const sent = body === undefined || typeof body === "string" || body instanceof Blob ? body : JSON.stringify(body);
  const sendingMs = Math.ceil(new Blob([sent ?? ""]).size / SLOWEST_BYTES_PER_MS);
  let response;
  let data;
  try {
    response = await fetch(`/api/v1/${path}`, {
      method: body === undefined ? "GET" : "POST",
      headers: { "Dp-Client": "remote" },
      body: sent,
      signal: AbortSignal.timeout(PATIENCE_MS + sendingMs),
    });
    data = await response.json();
  } catch {
    throw new ApiError(0, tr("dp does not answer"));
  }
  if (!response.ok) throw new ApiError(response.status, data.error);
  return data;
}
