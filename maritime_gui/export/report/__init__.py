"""The report: section functions make plain blocks, which the Word and the PDF writer set."""
