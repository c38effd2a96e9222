"""The console in the browser: a small server, and the page in `static`."""
