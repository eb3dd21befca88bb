"""The decoder for JavaScript, and the page that `ringlet play` writes. docs/native.md describes both."""
