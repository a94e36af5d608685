"""What explorers have only in the built site: a script for each, links, and the upload of a log.

The page's Python imports `own_log`, so nothing may be imported here.
"""
