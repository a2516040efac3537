"""WSGI middleware that measures a body sent in chunks, which Django would take for empty."""

from collections.abc import Iterable
from tempfile import SpooledTemporaryFile
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

BLOCK = 2**16


def with_content_length(application: WSGIApplication, limit: int) -> WSGIApplication:
    """Reading stops just past `limit` bytes, so that the application refuses the body's size."""

    def measured(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if environ.get("CONTENT_LENGTH") or environ["REQUEST_METHOD"] in ("GET", "HEAD"):
            return application(environ, start_response)
        with SpooledTemporaryFile(max_size=16 * BLOCK) as body:
            while body.tell() <= limit and (block := environ["wsgi.input"].read(BLOCK)):
                body.write(block)
            environ |= {"CONTENT_LENGTH": str(body.tell()), "wsgi.input": body}
            body.seek(0)
            return application(environ, start_response)

    return measured
