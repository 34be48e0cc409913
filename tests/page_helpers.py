"""Fetching a page of the web app, and reading its errors."""

import asyncio
import re

import httpx

from joaninha.web.app import create_app
from joaninha.web.settings import Settings


def error_at(name, page):
    return re.search(rf'id="{re.escape(name)}-error"[^>]*>([^<]*)', page.text)[1]


def fetch(path, **settings):
    """From an app with no socket and no workers."""
    transport = httpx.ASGITransport(create_app(Settings(**settings)))
    return asyncio.run(httpx.AsyncClient(transport=transport).get("http://127.0.0.1" + path))
