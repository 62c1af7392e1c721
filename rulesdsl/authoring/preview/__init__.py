"""One page that follows every save. `server.py` is the way in, and needs the `authoring` extra.

`watching.py` tells `session.py` of a save, which works out a new `snapshot.py`. The page's address holds all that a
reader has chosen (`choices.py`), so no request changes anything.
"""
