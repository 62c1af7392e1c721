format: 1
id: euroyen-tibor
title: Euroyen TIBOR
description: >-
  A trimmed mean of the rates that a panel of banks sees at 11:00 between prime banks in the Japan Offshore Market,
  for spot start on a 360-day year. Its Japanese name is ユーロ円TIBOR.
in_force:
  from: 2014-04-01
  until: 2024-12-30
  cite: Operational Rules Supplement 1 (the first day)
  assumption: The source is older than the end of Euroyen TIBOR and has no last day. We take it to be 30 December 2024.
include: [../common/tibor-panel.yaml, ../common/tibor-panel-provisions.yaml]
