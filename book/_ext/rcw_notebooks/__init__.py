"""Turn the book's MyST pages into notebooks that need no extension to read well.

This works from the sources alone, without Sphinx, so that JupyterLab can use it before any build.
"""
