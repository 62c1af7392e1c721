"""Why a fixing is what it is: as data, as text and as a page."""
