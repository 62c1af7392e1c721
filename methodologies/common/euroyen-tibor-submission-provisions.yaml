# The Code of Conduct's appendix for Euroyen.
format: 1
include: [tibor-waterfall-provisions.yaml]
provisions:
  Code of Conduct Appendix 1: {title: The waterfall for Japanese yen, out_of_scope: It has a rulebook of its own.}
  Code of Conduct Appendix 2: The waterfall for Euroyen
  Code of Conduct Appendix 2 note 1:
    title: The window and the minimum amount
    restates: ['ch. 3 [1-1] ①', 'ch. 3 [1-1] ③']
    out_of_scope: The exceptions that the administrator may set are not in the source.
  Code of Conduct Appendix 2 note 2: The counterparties
  Code of Conduct Appendix 2 note 3:
    title: Which offshore transactions count
    restates: ch. 3 Supplementary note
  Code of Conduct Appendix 2 note 4:
    title: Transactions before an event
    restates: 'ch. 3 [1-1] ④'
  Code of Conduct Appendix 2 note 5: Committed quotes, of any amount
  Code of Conduct Appendix 2 note 6:
    title: Registered screens
    restates: 'ch. 3 [1-3]'
    out_of_scope: The administrator's own criteria for a screen, beyond those of the chapter.
  Code of Conduct Appendix 2 note 7:
    title: Interpolating one week and twelve months
    restates: ['ch. 3 [1-4(1)]', 'ch. 3 [1-4(3)]']
  Code of Conduct Appendix 2 note 8:
    title: No looking back past an event
    restates: 'ch. 3 [1-4(2)]'
  Code of Conduct Appendix 2 note 9: The second level pools its two markets
  Code of Conduct Appendix 2 note 10: No quotes of interbank certificates of deposit
  Code of Conduct Appendix 2 note 11: The tests of the third level's transactions
  Code of Conduct Appendix 2 note 12:
    title: The weights of the related markets
    restates: ch. 3 3rd Level
    out_of_scope: The real weights are undisclosed. Placeholders stand in.
