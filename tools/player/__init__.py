"""The JavaScript module and element (docs/web.md), and the page that `ringlet play` writes (docs/native.md)."""
