// Calls to the service. Paths are relative, so the page also works behind a proxy's prefix.

export class Refused extends Error {
  constructor(details) {
    super(`${details.title}. ${details.detail}`);
    this.details = details;
  }
}

export const signIn = (token) => sessionStorage.setItem("token", token);

export async function call(path, request = {}) {
  const token = sessionStorage.getItem("token");
  const headers = { ...request.headers, ...(token && { Authorization: `Bearer ${encodeURI(token)}` }) };
  const response = await fetch(`v1/${path}`, { ...request, headers }).catch(() => {
    throw new Refused({ status: 0, title: "The server does not answer", detail: "Check that it is running." });
  });
  if (response.ok) return response;
  const unknown = { status: response.status, title: "The server refused", detail: `Status ${response.status}.` };
  throw new Refused(await response.json().catch(() => unknown));
}

export const read = async (path, request) => (await call(path, request)).json();

export const report = (job, format) => call(`jobs/${job.id}/result?format=${format}`);

/** Follow a job to its end. A server that restarts takes the job up again, so silence is waited out. */
export async function follow(id, tell, wanted) {
  for (let pause = 100; wanted(); pause = Math.min(pause * 1.3, 1000)) {
    try {
      const job = await read(`jobs/${id}`);
      if (!wanted()) break;
      if (!["queued", "running"].includes(job.state)) return job;
      tell(job.progress.stage, job.state === "running" ? job.progress.done : null);
    } catch (error) {
      if (![0, 502, 503, 504].includes(error.details?.status)) throw error;
      tell("Waiting for the server", null);
    }
    await new Promise((resolve) => setTimeout(resolve, pause));
  }
  return null;
}
