"""All that the app needs of Starlette beyond its public interface."""

import asyncio
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pkgutil import resolve_name

import starlette
from starlette.datastructures import UploadFile
from starlette.requests import Request
from starlette.types import Message

from solar_engine.errors import InputError

_REMEDY = 'Install the version that was tested: pip install "starlette==1.11.*"'


def keep_uploads_in_memory() -> None:
    """Stop large uploads from passing through a temporary file, or refuse to go on."""
    with suppress(ImportError, AttributeError):
        parser = resolve_name("starlette.formparsers:MultiPartParser")
        # Reading the limit fails after a rename, where setting it would silently do nothing.
        parser.spool_max_size = max(parser.spool_max_size, sys.maxsize)
        with ThreadPoolExecutor(1) as thread:  # this thread may have an event loop already
            if thread.submit(asyncio.run, _stays_in_memory(2**21)).result():
                return
    raise InputError(f"Starlette {starlette.__version__} would write uploads to disk. {_REMEDY}")


async def _stays_in_memory(n_bytes: int) -> bool:
    """Whether a trial upload of this size is parsed without a file on disk."""
    head = b'--x\r\nContent-Disposition: form-data; name="trial"; filename="trial"\r\n\r\n'
    headers = [(b"content-type", b"multipart/form-data; boundary=x")]

    async def receive() -> Message:
        return {"type": "http.request", "body": head + bytes(n_bytes) + b"\r\n--x--\r\n"}

    async with Request({"type": "http", "headers": headers}, receive).form() as form:
        upload = form["trial"]
        return isinstance(upload, UploadFile) and getattr(upload.file, "name", None) is None
