format: 1
id: euroyen-tibor
title: Euroyen TIBOR
description: >-
  A trimmed mean of the rates that a panel of banks sees at 11:00 between prime banks in the Japan Offshore Market,
  for spot start on a 360-day year.
in_force: {from: 2014-04-01, until: 2024-12-30}
include: [../common/tibor-panel.yaml]
