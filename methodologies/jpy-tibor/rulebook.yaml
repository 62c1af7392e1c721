format: 1
id: jpy-tibor
title: Japanese Yen TIBOR
description: >-
  A trimmed mean of the rates that a panel of banks sees at 11:00 between prime banks in Japan's unsecured call market,
  for spot start on a 365-day year. Its Japanese name is 日本円TIBOR.
in_force:
  from: 2014-04-01
  cite: Operational Rules Supplement 1 (the first day)
include: [../common/tibor-panel.yaml, ../common/tibor-panel-provisions.yaml]
