"""The pages: each reads a form, has a worker do the work, and fills a template."""
