format: 1
id: jpy-tibor
title: Japanese Yen TIBOR
description: >-
  A trimmed mean of the rates that a panel of banks sees at 11:00 between prime banks in Japan's unsecured call market,
  for spot start on a 365-day year.
in_force: {from: 2014-04-01}
include: [../common/tibor-panel.yaml]
