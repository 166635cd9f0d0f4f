"""From a request to a call."""

import contextlib
import re
import typing
from pathlib import Path
from typing import Any

from anyio.to_thread import run_sync
from python_multipart.exceptions import FormParserError
from starlette.datastructures import UploadFile
from starlette.requests import Request

from maintopt.errors import Fault, InputError
from maintopt.inputs.documents import DOCUMENT_SUFFIXES
from maintopt.inputs.files import MEGABYTE
from maintopt.inputs.models import shown
from maintopt.inputs.phrases import UNKNOWN_KEY
from maintopt.service.calls import Call, read_options
from maintopt.service.models import OF_RECORDS, Verb
from maintopt.service.refusals import refuse, reject
from maintopt.service.responses import MEDIA_TYPES
from maintopt.service.screening import ZIP_MARK, parsed, screen
from maintopt.service.settings import Settings
from maintopt.wording import printable, suggestion

BODY_NAMES = {
    "application/json": "problem.json",
    "application/yaml": "problem.yaml",
    "application/toml": "problem.toml",
    "text/csv": "table.csv",
    "text/tab-separated-values": "table.tsv",
    MEDIA_TYPES["xlsx"]: "table.xlsx",
}
_OTHER_NAMES = dict.fromkeys(("application/x-yaml", "text/yaml", "text/x-yaml"), "problem.yaml")
# What curl and others send when they are told nothing.
_UNSTATED = ("", "text/plain", "application/x-www-form-urlencoded", "application/octet-stream")
_FORM = "multipart/form-data"
_MOST_FILES = 100


async def direct_call(request: Request, verb: Verb, settings: Settings) -> Call:
    """Read a request whose body is the problem, and whose query has the options."""
    given: dict[str, Any] = {}
    for key in (key for key in request.query_params if key != "format"):
        values = request.query_params.getlist(key)
        given[key] = values if len(values) > 1 or key in ("set", "column", "distribution") else values[0]
    if _media_type(request) == _FORM:
        texts, files, problem = await _form(request, ("problem", "options"), settings)
        if twice := set(given) & set(more := _options_in(texts)):
            reject(f"options.{min(twice)}", "is in both the query and the form", "Give it in one of the two.")
        given |= more
    else:
        content = await request.body()
        files = {(problem := _name_of(_media_type(request), content)): content}
    return await _call(verb, problem, given, files, settings)


async def job_call(request: Request, settings: Settings) -> Call:
    """Read a request that names its verb: as one object, or as a form with uploads."""
    if request.query_params:
        reject(next(iter(request.query_params)), "is in the query", "For a job, put it under 'options'.")
    files: dict[str, bytes] = {}
    body: Any
    if _media_type(request) == _FORM:
        texts, files, problem = await _form(request, ("verb", "problem", "options"), settings)
        body = {"verb": texts.get("verb"), "problem": problem, "options": _options_in(texts)}
    else:
        content = await request.body()
        name = "body" + Path(_name_of(_media_type(request), content)).suffix
        body = await run_sync(parsed, name, content) if name.endswith(DOCUMENT_SUFFIXES) else None
    if not isinstance(body, dict):
        reject("body", "is not a job", 'Send {"verb": "solve", "problem": {...}}, or a form with uploads.')
    keys, verbs = ("verb", "problem", "options"), typing.get_args(Verb)
    faults = [Fault(UNKNOWN_KEY, suggestion(str(key), keys), key=str(key)) for key in body if key not in keys]
    if (verb := body.get("verb")) not in verbs:
        value = None if verb is None else shown(verb)
        message = "is missing" if verb is None else "is no verb"
        faults.append(Fault(message, suggestion(value or "", verbs), key="verb", value=value))
    if faults:
        raise InputError(faults)
    options = {} if body.get("options") is None else body["options"]
    return await _call(typing.cast(Verb, verb), body.get("problem"), options, files, settings)


async def _call(verb: Verb, problem: Any, options: Any, files: dict[str, bytes], settings: Settings) -> Call:
    if problem is None and verb not in OF_RECORDS:
        documents = [name for name in files if name.lower().endswith(DOCUMENT_SUFFIXES)]
        if len(likely := documents or list(files)) != 1:
            reject(
                "problem", "is missing", "Send it. Among several uploads, make it the part called 'problem'."
            )
        problem = likely[0]
    if not (isinstance(problem, str | dict) or (verb in OF_RECORDS and isinstance(problem, list | None))):
        reject("problem", "is not a set of keys", "See GET /v1/examples.", shown(problem))
    if isinstance(problem, str) and problem not in files:
        reject(
            "problem",
            "names no upload",
            "Send the problem itself: the server reads no file of its own.",
            problem,
        )
    await screen(files, settings.max_workbook_mb)
    return Call(verb, problem, read_options(verb, options, settings.max_seconds), files)


def _media_type(request: Request) -> str:
    return request.headers.get("content-type", "").partition(";")[0].strip().lower()


def _name_of(media_type: str, content: bytes) -> str:
    """A body is read as a file of this name would be."""
    if media_type not in _UNSTATED:
        if name := (BODY_NAMES | _OTHER_NAMES).get(media_type):
            return name
        refuse("wrong-media-type", f"Use {', '.join([*BODY_NAMES, _FORM])}.")
    if content.startswith(ZIP_MARK):
        return "table.xlsx"
    if re.match(rb'\s*[\[{]\s*["\[{]', content[:1000]):
        return "problem.json"
    if media_type.endswith("urlencoded") and b"\n" not in content and not content.startswith(b"{"):
        reject(
            "body", "is empty, or all on one line", "With curl, send a file by --data-binary and not by -d."
        )
    return "table.csv" if re.match(rb"[^\n:#=,;\t]*[,;\t][^\n:=]*\n", content[:10_000]) else "problem.yaml"


async def _form(
    request: Request, fields: tuple[str, ...], settings: Settings
) -> tuple[dict[str, str], dict[str, bytes], str | None]:
    """Return the plain fields, the uploads by name, and the name of the one that is the problem."""
    texts: dict[str, str] = {}
    files: dict[str, bytes] = {}
    problem, most = None, int(settings.max_body_mb * MEGABYTE)
    try:
        form = await request.form(max_files=_MOST_FILES, max_fields=_MOST_FILES, max_part_size=most)
    except FormParserError:
        # Only later versions of Starlette refuse this themselves.
        refuse("bad-request", "The form is not valid multipart data.")
    async with contextlib.AsyncExitStack() as stack:
        stack.push_async_callback(form.close)
        for field, part in form.multi_items():
            if field in fields and len(form.getlist(field)) > 1:
                reject(field, "is given twice", "Keep one. Further uploads go in parts called 'files'.")
            if not isinstance(part, UploadFile) and field not in fields:
                reject(printable(field), "is neither a known field nor an upload", suggestion(field, fields))
            content = await part.read() if isinstance(part, UploadFile) else part.encode(errors="replace")
            if field in fields and field != "problem":
                texts[field] = content.decode(errors="replace")
                continue
            name = _upload_name(getattr(part, "filename", None), field, content)
            if files.setdefault(name, content) is not content:
                reject(field, "is the name of two uploads", "Give each its own.", name)
            problem = name if field == "problem" else problem
    return texts, files, problem


def _upload_name(given: str | None, field: str, content: bytes) -> str:
    """The name is only ever a key, by which the problem can refer to the upload."""
    if field == "problem" and not Path(given or "").suffix:
        return _name_of("", content)
    name = str(Path((given or field).replace("\\", "/")))
    if printable(name) != name or len(name) > 255 or max(map(len, name.encode().split(b"/"))) > 255:
        reject(printable(field), "is no name for a file", "Use up to 255 plain characters.", printable(name))
    return name


def _options_in(texts: dict[str, str]) -> dict[str, Any]:
    options = parsed("options.json", texts["options"].encode()) if texts.get("options") else {}
    if not isinstance(options, dict):
        reject("options", "is not a set of keys", 'Write it as JSON, such as {"time_limit": 10}.')
    return options
